# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_awgn_channel
label: AWGN Channel
category: '[Post-OFDM]/Channel'
flags: [python]

parameters:
- id: noise_var
  label: Noise Variance
  dtype: real
  default: '0.01'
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
- ${ noise_var >= 0 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.awgn_channel(${noise_var}, ${seed})
  callbacks:
  - set_noise_var(${noise_var})

documentation: |-
  Adds white, circular Gaussian noise: y[n] = x[n] + w[n].

  Noise Variance: the mean of |w|^2, I and Q together. For an SNR in dB, use signal_power * 10**(-snr / 10).

  Delay: none.

file_format: 1
