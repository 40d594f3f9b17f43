# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_iid_rayleigh_channel
label: I.I.D. Rayleigh Channel
category: '[Post-OFDM]/Channel'
flags: [python]

parameters:
- id: erasures
  label: Erasure Probability
  dtype: real
  default: '0'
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
- label: gain
  domain: stream
  dtype: complex
  optional: true

asserts:
- ${ 0 <= erasures <= 0.99 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.iid_rayleigh_channel(${erasures}, ${seed})
  callbacks:
  - set_erasures(${erasures})

documentation: |-
  Fades each cell on its own, as after an ideal interleaver: y[n] = h[n] x[n].

  h is 0 with the erasure probability, and otherwise complex Gaussian. Its mean power, erasures included, is 1. The optional gain output carries h.

  Delay: none.

file_format: 1
