# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_iq_imbalance
label: IQ Imbalance
category: '[Post-OFDM]/Front End'
flags: [python]

parameters:
- id: gain_db
  label: Gain Error (dB)
  dtype: real
  default: '0.5'
- id: phase_deg
  label: Phase Error (degrees)
  dtype: real
  default: '2'

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ abs(gain_db) <= 40 }
- ${ abs(phase_deg) <= 90 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.iq_imbalance(${gain_db}, ${phase_deg})
  callbacks:
  - set_gain_db(${gain_db})
  - set_phase_deg(${phase_deg})

documentation: |-
  I' = c I and Q' = c g (Q cos p - I sin p), for the gain error g and the phase error p. The factor c = sqrt(2 / (1 + g^2)) keeps the power.

  Delay: none.

file_format: 1
