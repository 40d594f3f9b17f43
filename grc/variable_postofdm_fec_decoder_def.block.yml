# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_postofdm_fec_decoder_def
label: Post-OFDM Decoder Definition
category: '[Post-OFDM]/Coding'
flags: [show_id, python]

parameters:
- id: code
  label: Code
  dtype: string
  default: ldpc-8/15
  # From the table of codes, by "./run generate".
  options: [1/2, 2/3, 3/4, ldpc-2/15, ldpc-3/15, ldpc-4/15, ldpc-5/15, ldpc-6/15, ldpc-7/15, ldpc-8/15, ldpc-9/15, ldpc-10/15, ldpc-11/15, ldpc-12/15, ldpc-13/15]
  option_labels: [1/2, 2/3, 3/4, LDPC 2/15, LDPC 3/15, LDPC 4/15, LDPC 5/15, LDPC 6/15, LDPC 7/15, LDPC 8/15, LDPC 9/15, LDPC 10/15, LDPC 11/15, LDPC 12/15, LDPC 13/15]
- id: frame_bits
  label: Frame Bits
  dtype: raw
  default: '2048'
- id: llr
  label: Input
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [Any scale, True LLRs]
- id: ndim
  label: Parallelism
  dtype: enum
  default: '0'
  options: ['0', '1', '2']
- id: dim1
  label: Dimension 1
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 1 else 'all' }
- id: dim2
  label: Dimension 2
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 2 else 'all' }

value: ${ postofdm.fec_decoder(code, frame_bits, llr) }

asserts:
- ${ dim1 >= 1 and dim2 >= 1 }

templates:
  imports: from gnuradio import postofdm
  var_make: |-
    % if int(ndim) == 0:
    self.${id} = ${id} = postofdm.fec_decoder(${code}, ${frame_bits}, ${llr})
    % elif int(ndim) == 1:
    self.${id} = ${id} = [postofdm.fec_decoder(${code}, ${frame_bits}, ${llr}) for _ in range(${dim1})]
    % else:
    self.${id} = ${id} = [[postofdm.fec_decoder(${code}, ${frame_bits}, ${llr}) for _ in range(${dim2})] for _ in range(${dim1})]
    % endif

documentation: |-
  A variable that holds one of this module's codes as a generic decoder, for GNU Radio's FEC blocks and its BER Curve Gen.

  Code: a code of the burst link. Or type rsc- and generators, as in rsc-1,5/7, or a standard's LDPC code, as in dvbt2-64800-1/2 or atsc3-16200-10/15.
  Frame Bits: the data bits of a frame, or None for a standard's code.
  Input: floats, positive for a 1. With "Any scale", such as the noisy +-1 of BER Curve Gen., the decoder scales each frame itself.
  Parallelism: 1 makes a list, with one for each thread or each Es/N0. 2 makes a list of such lists.

file_format: 1
