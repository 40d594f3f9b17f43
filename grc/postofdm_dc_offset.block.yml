# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_dc_offset
label: DC Offset
category: '[Post-OFDM]/Front End'
flags: [python]

parameters:
- id: offset
  label: Offset
  dtype: complex
  default: 0.01+0.01j

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ abs(offset) < 1e38 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.dc_offset(${offset})
  callbacks:
  - set_offset(${offset})

documentation: |-
  y[n] = x[n] + offset, a complex amplitude.

  Delay: none.

file_format: 1
