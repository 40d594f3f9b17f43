# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_ofdm_modulator
label: OFDM Modulator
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
- {label: cells, domain: stream, dtype: complex}

outputs:
- {label: samples, domain: stream, dtype: complex}

asserts:
- ${ fft_size >= 2 }
- ${ 0 <= cyclic_prefix <= fft_size }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.ofdm_modulator(${fft_size}, ${cyclic_prefix}, ${carriers})

documentation: |-
  CP-OFDM: s(k) = the sum over carriers m of x(m) exp(2 pi i km/M), with M the FFT size, after a copy of its last Cyclic Prefix samples. The mean power is the number of carriers times the cells' power.

  Carriers: a count around an unused carrier 0, text such as "-150..-1, 1..150", a list, or None for all bins. Cells fill them in that order, row by row.

  Delay: one row. An unfinished last row is filled with zeros. A tag moves to its row's first sample.

file_format: 1
