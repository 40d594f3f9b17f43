# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_phase_noise
label: Phase Noise
category: '[Post-OFDM]/Front End'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate (S/s)
  dtype: real
  default: '7.68e6'
- id: linewidth
  label: Linewidth (Hz)
  dtype: real
  default: '10'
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
- ${ 0 <= linewidth <= sample_rate / 2 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.phase_noise((${linewidth}) / (${sample_rate}), ${seed})
  callbacks:
  - set_linewidth((${linewidth}) / (${sample_rate}))

documentation: |-
  A free-running oscillator: y[n] = x[n] exp(j p[n]), where p takes Gaussian steps of variance 2 pi linewidth / sample_rate.

  Linewidth: the full width at half power of the line that a carrier becomes. Far from it, the noise is linewidth / (2 pi f^2) per hertz: 10 Hz gives -98 dBc/Hz at 100 kHz.

  Delay: none.

file_format: 1
