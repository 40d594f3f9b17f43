# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_ofdm_alamouti_modulator
label: OFDM Alamouti Modulator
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
- id: carriers
  label: Carriers
  dtype: raw
  default: '300'

inputs:
- {label: cells, domain: stream, dtype: complex}

outputs:
- {label: antenna, domain: stream, dtype: complex, multiplicity: 2}

asserts:
- ${ fft_size >= 2 }
- ${ 0 <= cyclic_prefix <= fft_size }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.ofdm_alamouti_modulator(${fft_size}, ${cyclic_prefix}, ${carriers})

documentation: |-
  Alamouti across frequency for CP-OFDM. The carriers, an even number, pair up in ascending order. For a pair's cells x1 and x2, antenna 0 sends x1 and -conj(x2), and antenna 1 sends x2 and conj(x1).

  Carriers: a count around an unused carrier 0, text such as "-150..-1, 1..150", a list, or None for all bins. Cells fill them in that order, row by row.

  Delay: one row. The last is filled with zeros. A tag moves to its row's first sample.

file_format: 1
