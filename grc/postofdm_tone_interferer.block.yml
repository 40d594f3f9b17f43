# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_tone_interferer
label: Tone Interferer
category: '[Post-OFDM]/Channel'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate (S/s)
  dtype: real
  default: '7.68e6'
- id: frequencies
  label: Frequencies (Hz)
  dtype: real_vector
  default: '[500e3]'
- id: powers
  label: Powers
  dtype: real_vector
  default: '[0.04]'
- id: bandwidth
  label: Bandwidth (Hz)
  dtype: real
  default: '0'
- id: drift
  label: Drift (Hz/s)
  dtype: real
  default: '0'
- id: spread
  label: Random Shift (Hz)
  dtype: real
  default: '0'
  hide: part
- id: seed
  label: Seed
  dtype: int
  default: '0'

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ sample_rate > 0 }
- ${ 1 <= len(frequencies) == len(powers) }
- ${ 0 <= bandwidth <= sample_rate / 2 }
- ${ 0 <= spread <= sample_rate / 2 }
- ${ seed >= 0 }

templates:
  imports: |-
    import numpy
    from gnuradio import postofdm
  make: |-
    postofdm.tone_interferer(
        numpy.divide(${frequencies}, ${sample_rate}), ${powers}, ${seed},
        bandwidth=(${bandwidth}) / (${sample_rate}),
        drift=(${drift}) / (${sample_rate})**2,
        spread=(${spread}) / (${sample_rate}),
    )
  callbacks:
  - set_frequencies(numpy.divide(${frequencies}, ${sample_rate}))
  - set_powers(${powers})
  - set_bandwidth((${bandwidth}) / (${sample_rate}))
  - set_drift((${drift}) / (${sample_rate})**2)

documentation: |-
  Adds tones with random phases, one for each frequency. Powers are linear; bursts of this module have the power 0.04.

  Bandwidth: above 0, each tone is modulated by Gaussian noise and fills this much.

  Random Shift: the seed moves each tone by up to this much, either way.

  Delay: none.

file_format: 1
