# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_atsc3_encoder
label: ATSC 3.0 Encoder
category: '[Post-OFDM]/Coding'
flags: [python]

parameters:
- id: length
  label: Frame Length
  dtype: enum
  default: '64800'
  options: ['16200', '64800']
- id: points
  label: Points
  dtype: enum
  default: '4'
  options: ['4', '16', '64', '256', '1024', '4096']
- id: rate
  label: Code Rate
  dtype: enum
  default: '10/15'
  options: ['2/15', '3/15', '4/15', '5/15', '6/15', '7/15', '8/15', '9/15', '10/15', '11/15', '12/15', '13/15']
- id: constellation
  label: Own Constellation
  dtype: file_open
  default: ''
  hide: ${ 'none' if constellation else 'part' }

inputs:
- {label: bits, domain: stream, dtype: byte}

outputs:
- {label: cells, domain: stream, dtype: complex}

asserts:
- ${ length == '64800' or int(points) <= 256 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.atsc3_encoder(${length}, ${points}, "${rate}", ${constellation} or None)

documentation: |-
  The LDPC code, bit interleaver and non-uniform constellation of ATSC A/322, with no outer code. Each Frame Length x Code Rate bits, one per byte, give Frame Length / log2(Points) cells of unit mean power.

  Points: 1024 and 4096 need a Frame Length of 64800.
  Own Constellation: a CSV, JSON or .npy file with as many points, in place of the standard's; empty for none.

  Delay: one frame. A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.

file_format: 1
