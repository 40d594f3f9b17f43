# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_rapp_amplifier
label: Rapp Amplifier
category: '[Post-OFDM]/Front End'
flags: [python]

parameters:
- id: saturation
  label: Saturation Amplitude
  dtype: real
  default: '0.5'
- id: smoothness
  label: Smoothness
  dtype: real
  default: '2'

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ saturation > 0 }
- ${ 0.1 <= smoothness <= 1000 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.rapp_amplifier(${saturation}, ${smoothness})
  callbacks:
  - set_saturation(${saturation})
  - set_smoothness(${smoothness})

documentation: |-
  A solid-state amplifier of unit gain: y = x / (1 + (|x| / saturation)^(2 p))^(1 / (2 p)).

  The phase is untouched. A large smoothness p approaches a hard limiter. The input back-off in dB is 20 log10(saturation / RMS).

  Delay: none.

file_format: 1
