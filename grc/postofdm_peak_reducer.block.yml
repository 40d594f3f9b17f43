# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_peak_reducer
label: Peak Reducer
category: '[Post-OFDM]/Waveforms'
flags: [python]

parameters:
- id: max_papr_db
  label: Max PAPR (dB)
  dtype: real
  default: '6'
- id: fft_size
  label: FFT Size
  dtype: int
  default: '512'
- id: carriers
  label: Carriers
  dtype: raw
  default: '300'

inputs:
- {label: samples, domain: stream, dtype: complex}

outputs:
- {label: samples, domain: stream, dtype: complex}

asserts:
- ${ 3 <= max_papr_db <= 20 }
- ${ fft_size >= 2 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.peak_reducer(${max_papr_db}, ${fft_size}, ${carriers})
  callbacks:
  - set_max_papr_db(${max_papr_db})

documentation: |-
  Holds the peak power, oversampled four times, to Max PAPR over the mean power. From each peak it subtracts a pulse whose spectrum lies within the carriers. The spectrum outside them stays as it was, and the receiver needs no change: it sees a little more noise.

  FFT Size, Carriers: those of the modulator before it. The Burst Transmitter has a Max PAPR of its own, and needs no such block.

  The mean is taken over about 32 FFT sizes. Samples that are exactly zero are a pause, and have no part in it.

  Delay: it holds up to 32 FFT sizes back, and gives them out when the stream or a burst tagged "burst_len" ends. Samples and tags keep their places.

file_format: 1
