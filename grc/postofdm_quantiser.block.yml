# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_quantiser
label: Quantiser
category: '[Post-OFDM]/Front End'
flags: [python]

parameters:
- id: bits
  label: Bits
  dtype: int
  default: '12'
- id: full_scale
  label: Full Scale
  dtype: real
  default: '1.0'

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ 2 <= bits <= 24 }
- ${ full_scale > 0 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.quantiser(${bits}, ${full_scale})
  callbacks:
  - set_bits(${bits})
  - set_full_scale(${full_scale})

documentation: |-
  A two's-complement converter. I and Q each go to the nearest multiple of full_scale / 2^(bits - 1), and clip at -full_scale and one step below full_scale.

  Delay: none.

file_format: 1
