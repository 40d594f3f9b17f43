# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_impulse_noise
label: Impulse Noise
category: '[Post-OFDM]/Channel'
flags: [python]

parameters:
- id: power
  label: Power
  dtype: real
  default: '1.0'
- id: length
  label: Length (samples)
  dtype: int
  default: '80'
- id: interval
  label: Interval (samples)
  dtype: int
  default: '15000'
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
- ${ power >= 0 }
- ${ 1 <= length <= interval }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.impulse_noise(${power}, ${length}, ${interval}, ${seed})
  callbacks:
  - set_power(${power})

documentation: |-
  Adds one pulse of Gaussian noise at a random place in every interval.

  Power: linear, while the pulse lasts. Bursts of this module have the power 0.04.

  Delay: none.

file_format: 1
