# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_measured_channel
label: Measured Channel
category: '[Post-OFDM]/Channel'
flags: [python]

parameters:
- id: taps
  label: Taps
  dtype: raw
  default: '[1, 0.5]'
- id: interval
  label: Snapshot Interval (samples)
  dtype: real
  default: '1.0'
- id: seed
  label: Seed
  dtype: int
  default: '0'
- id: start
  label: Start (samples)
  dtype: raw
  default: None
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ interval > 0 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.measured_channel(${taps}, ${interval}, ${seed}, ${start})

documentation: |-
  Replays an impulse response as it is: y[n] = sum over k of h_k(n) x[n - k]. The Channel Model also reads one from a file, resamples it and scales it to unit power.

  Taps: complex, one for each sample of delay. A list of such lists varies in time: h moves in a straight line from each snapshot to the next, and runs backwards after the last.
  Start: how far into the snapshots the stream begins. With None, the seed chooses.

  Delay: none but the taps' own.

file_format: 1
