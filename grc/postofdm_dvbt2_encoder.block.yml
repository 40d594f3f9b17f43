# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_dvbt2_encoder
label: DVB-T2 Encoder
category: '[Post-OFDM]/Coding'
flags: [python]

parameters:
- id: length
  label: Frame Length
  dtype: enum
  default: '64800'
  options: ['16200', '64800']
- id: points
  label: Constellation
  dtype: enum
  default: '16'
  options: ['4', '16', '64', '256']
  option_labels: [QPSK, 16-QAM, 64-QAM, 256-QAM]
- id: rate
  label: Code Rate
  dtype: enum
  default: '2/3'
  options: ['1/2', '3/5', '2/3', '3/4', '4/5', '5/6']
  hide: ${ 'none' if length == '64800' else 'all' }
- id: short_rate
  label: Code Rate
  dtype: enum
  default: '2/3'
  options: ['1/3', '2/5', '1/2', '3/5', '2/3', '3/4', '4/5', '5/6']
  hide: ${ 'none' if length == '16200' else 'all' }
- id: rotated
  label: Rotated
  dtype: bool
  default: 'True'

inputs:
- {label: bits, domain: stream, dtype: byte}

outputs:
- {label: cells, domain: stream, dtype: complex}

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.dvbt2_encoder(${length}, ${points}, "${ rate if length == '64800' else short_rate }", ${rotated})

documentation: |-
  The LDPC code, bit interleaver and constellation of DVB-T2, with no BCH code. One frame of bits, one per byte, gives Frame Length / log2(points) cells of unit mean power, the same as gr-dtv's LDPC Encoder, Bit Interleaver and Modulator.

  Rotated: with the constellation's rotation and the cyclic Q delay.

  Delay: one frame. A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.

file_format: 1
