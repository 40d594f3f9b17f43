# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_burst_padder
label: Burst Padder
category: '[Post-OFDM]/Radio'
flags: [python]

parameters:
- id: lead
  label: Lead (samples)
  dtype: int
  default: '0'
  hide: part
- id: tail
  label: Tail (samples)
  dtype: int
  default: '5000000'
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  default: burst_len
  hide: part
- id: sample_rate
  label: Sample Rate (S/s)
  dtype: real
  default: '0'
  hide: part

inputs:
- {label: bursts, domain: stream, dtype: complex}

outputs:
- {label: stream, domain: stream, dtype: complex}

asserts:
- ${ lead >= 0 and tail >= 0 and sample_rate >= 0 }
- ${ len(length_tag) > 0 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.burst_padder(${lead}, ${tail}, ${length_tag}, ${sample_rate})

documentation: |-
  Turns bursts into a continuous stream, by giving zeros whenever no burst is waiting. A stock radio sink then sends a lone packet at once, and needs no burst mode: leave its length tag unset. The sink sets the pace; without a radio, add a Throttle.

  A burst starts at the length tag, which counts its samples, and is never split. Samples outside any burst pass as they come.

  Lead: zeros before the first burst, in which the radio settles.
  Tail: zeros after the input has ended, which push the last burst through the radio's queue. A HackRF's holds 2490368 samples, and a LimeSDR's 4194304.
  Sample Rate: the radio's. Unless it is 0, the queue is also measured by the clock, and a tail that is too short is lengthened.

  Delay: the zeros already in the buffers behind this block, that is one scheduler buffer (8192 samples by default) and the sink's own queue. It does not grow with idle time.

file_format: 1
