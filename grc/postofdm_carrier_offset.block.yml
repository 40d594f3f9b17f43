# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_carrier_offset
label: Carrier Offset
category: '[Post-OFDM]/Front End'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate (S/s)
  dtype: real
  default: '7.68e6'
- id: frequency
  label: Offset (Hz)
  dtype: real
  default: '1000'
- id: phase
  label: First Phase (rad)
  dtype: real
  default: '0'

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ sample_rate > 0 }
- ${ abs(frequency) <= sample_rate / 2 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.carrier_offset((${frequency}) / (${sample_rate}), ${phase})
  callbacks:
  - set_frequency((${frequency}) / (${sample_rate}))

documentation: |-
  y[n] = x[n] exp(j (2 pi n offset / sample_rate + phase)).

  A positive offset moves the signal up. The phase stays continuous when the offset changes.

  Delay: none.

file_format: 1
