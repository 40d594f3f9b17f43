# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_rsc_decoder
label: RSC Soft Decoder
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
- id: method
  label: Method
  dtype: enum
  default: 'log-map'
  options: [log-map, max-log]
  option_labels: [Log-MAP, Max-log]
- id: output
  label: Output
  dtype: enum
  default: 'data'
  options: [data, posterior, extrinsic]
  option_labels: [Data bits, 'Coded bits, a posteriori', 'Coded bits, extrinsic']

inputs:
- {label: llr, domain: stream, dtype: float}

outputs:
- {label: llr, domain: stream, dtype: float}

asserts:
- ${ 1 <= data_bits <= 2**24 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.rsc_decoder(${data_bits}, ${generators}, "${method}", "${output}")

documentation: |-
  The BCJR decoder for an RSC Encoder of the same settings. It takes and gives LLRs ln(P1/P0), so a Binary Slicer after it gives the bits. NaN counts as 0, as a punctured bit should.

  Output: the a-posteriori LLRs of the data bits or of all coded bits, or the latter less the input.

  Delay: one frame. A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.

file_format: 1
