# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_clock_offset
label: Clock Offset
category: '[Post-OFDM]/Front End'
flags: [python]

parameters:
- id: ppm
  label: Offset (ppm)
  dtype: real
  default: '20'

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ abs(ppm) <= 10000 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.clock_offset(${ppm})
  callbacks:
  - set_ppm(${ppm})

documentation: |-
  Resamples: y[m] = x(m (1 + ppm / 1e6)). A positive offset is a fast transmitter, whose signal arrives in fewer samples.

  The interpolation holds over the middle 80% of the band. A tag moves to the first output at or after its sample.

  Delay: none. The block waits for 16 samples of lookahead, and flushes them when the stream ends.

file_format: 1
