# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_gain_steps
label: Gain Steps
category: '[Post-OFDM]/Front End'
flags: [python]

parameters:
- id: step_db
  label: Step (dB)
  dtype: real
  default: '6'
- id: interval
  label: Interval (samples)
  dtype: int
  default: '40000'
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
- ${ 0 <= step_db <= 100 }
- ${ interval >= 1 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.gain_steps(${step_db}, ${interval}, ${seed})
  callbacks:
  - set_step_db(${step_db})

documentation: |-
  A gain control that hunts: at a random place in every interval, the gain jumps from half the step above 0 dB to half the step below, or back.

  Delay: none.

file_format: 1
