# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_resampler
label: Resampler
category: '[Post-OFDM]/Radio'
flags: [python]

parameters:
- id: input_rate
  label: Input Rate (S/s)
  dtype: real
  default: '10e6'
- id: output_rate
  label: Output Rate (S/s)
  dtype: real
  default: '7.68e6'
- id: bandwidth
  label: Bandwidth (Hz)
  dtype: real
  default: '0'
  hide: part

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ 0 < input_rate / 1000 <= output_rate <= input_rate * 1000 }
- ${ 0 <= bandwidth <= 0.95 * min(input_rate, output_rate) }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.resampler(${input_rate}, ${output_rate}, ${bandwidth})

documentation: |-
  Changes the sample rate by any ratio: y[m] = x(m input_rate / output_rate).

  Bandwidth: the band around 0 Hz, both sides together, in which errors and aliases stay 70 dB down. 0 stands for 0.8 of the lower rate. A narrower band costs less.

  A tag moves to the first output at or after its sample.

  Delay: none. The block waits for about 2.5 input_rate / (lower rate - bandwidth) samples of lookahead, and flushes them when the stream ends.

file_format: 1
