# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_ofdm_alamouti_receiver
label: OFDM Alamouti Receiver
category: '[Post-OFDM]/Waveforms/Two Antennas'
flags: [python]

parameters:
- id: fft_size
  label: FFT Size
  dtype: int
  default: '512'
- id: cyclic_prefix
  label: Cyclic Prefix
  dtype: int
  default: '36'
- id: antennas
  label: Antennas
  dtype: int
  default: '2'
  options: ['1', '2']
- id: equaliser
  label: Equaliser
  dtype: enum
  default: varying
  options: [varying, constant]
  option_labels: [Varying response, Constant response]
- id: carriers
  label: Carriers
  dtype: raw
  default: '300'

inputs:
- {label: antenna, domain: stream, dtype: complex, multiplicity: '${antennas}'}
- {id: channel, domain: message, optional: true}

outputs:
- {label: cells, domain: stream, dtype: complex}

asserts:
- ${ fft_size >= 2 }
- ${ 0 <= cyclic_prefix <= fft_size }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.ofdm_alamouti_receiver(${fft_size}, ${cyclic_prefix}, ${antennas}, '${equaliser}', ${carriers})

documentation: |-
  Zero forcing for the OFDM Alamouti Modulator: x = (H* H)^-1 H* y for each pair of carriers. The stream's first sample must start a row.

  Equaliser: constant uses the mean response of a pair; varying uses each carrier's own.
  Carriers: a count around an unused carrier 0, text such as "-150..-1, 1..150", a list, or None for all bins. Cells fill them in that order, row by row.

  The channel is flat until an estimate arrives on the port "channel", or as a tag "channel" on the first input. An estimate is a complex vector of FFT Size bins for each receive antenna and, within that, each of the two transmit antennas, in FFT order, or a PDU of one. A tag holds for the rows whose centres are not before it.

  Delay: one row. A tag moves to its row's first cell.

file_format: 1
