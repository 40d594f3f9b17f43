# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_rsc_encoder
label: RSC Encoder
category: '[Post-OFDM]/Coding'
flags: [python]

parameters:
- id: data_bits
  label: Frame Length (bits)
  dtype: int
  default: '7678'
- id: generators
  label: Generators
  dtype: string
  default: '1,5/7'

inputs:
- {label: bits, domain: stream, dtype: byte}

outputs:
- {label: coded, domain: stream, dtype: byte}

asserts:
- ${ 1 <= data_bits <= 2**24 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.rsc_encoder(${data_bits}, ${generators})

documentation: |-
  A recursive systematic convolutional code. Each frame of K bits, one in the lowest place of each byte, and the m steps that end it in state 0 give (K + m) n bits: the n outputs of each step, the systematic one first.

  Generators: in octal, with the highest bit on the newest value. A 1, then one to three parity outputs over the same feedback polynomial of degree m, as in 1,5/7 or 1,15/13,17/13.

  Delay: one frame. A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.

file_format: 1
