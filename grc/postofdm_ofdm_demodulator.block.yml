# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_ofdm_demodulator
label: OFDM Demodulator
category: '[Post-OFDM]/Waveforms/OFDM and UF-OFDM'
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
- id: carriers
  label: Carriers
  dtype: raw
  default: '300'

inputs:
- {label: samples, domain: stream, dtype: complex}
- {id: channel, domain: message, optional: true}

outputs:
- {label: cells, domain: stream, dtype: complex}

asserts:
- ${ fft_size >= 2 }
- ${ 0 <= cyclic_prefix <= fft_size }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.ofdm_demodulator(${fft_size}, ${cyclic_prefix}, ${carriers})

documentation: |-
  CP-OFDM: drops the prefix, takes the FFT divided by its size, and divides each carrier by the channel's response. The stream's first sample must start row 0; the Burst Receiver is the block that synchronises.

  Carriers: a count around an unused carrier 0, text such as "-150..-1, 1..150", a list, or None for all bins. Cells fill them in that order, row by row.

  The channel is flat until an estimate arrives on the port "channel", or as a tag "channel", which holds from its row on. An estimate is a complex vector of FFT Size bins in FFT order, or a PDU of one whose dictionary may hold "noise_var".

  Delay: one row. A tag moves to its row's first cell.

file_format: 1
