# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_burst_transmitter
label: Burst Transmitter
category: '[Post-OFDM]/Link'
flags: [python, throttle]

parameters:
- id: profile
  label: Profile
  dtype: string
  default: fbmc
  options: [fbmc, bfdm, fbmc-narrow, fbmc-osb, fbmc-phydyas, fmt, ftn, ofdm, pops, ufofdm]
- id: constellation
  label: Constellation
  dtype: string
  default: ''
  options: ['', bpsk, qpsk, 16qam, 64qam, 256qam, 16nuc, 64nuc, 256nuc, 1024nuc, 4096nuc]
  option_labels: [From the profile, BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM, 16-NUC, 64-NUC, 256-NUC, 1024-NUC, 4096-NUC]
- id: code_rate
  label: Code Rate
  dtype: string
  default: ''
  # From the table of codes, by "./run generate".
  options: ['', 1/2, 2/3, 3/4, ldpc-2/15, ldpc-3/15, ldpc-4/15, ldpc-5/15, ldpc-6/15, ldpc-7/15, ldpc-8/15, ldpc-9/15, ldpc-10/15, ldpc-11/15, ldpc-12/15, ldpc-13/15]
  option_labels: [From the profile, 1/2, 2/3, 3/4, LDPC 2/15, LDPC 3/15, LDPC 4/15, LDPC 5/15, LDPC 6/15, LDPC 7/15, LDPC 8/15, LDPC 9/15, LDPC 10/15, LDPC 11/15, LDPC 12/15, LDPC 13/15]
- id: gap
  label: Gap (samples)
  dtype: int
  default: '0'
- id: max_papr_db
  label: Max PAPR (dB)
  dtype: raw
  default: None
  hide: part
- id: queue_bytes
  label: Queue (bytes)
  dtype: int
  default: 16 * 2**20
  hide: part

inputs:
- {id: pdus, domain: message}

outputs:
- {label: samples, domain: stream, dtype: complex}

asserts:
- ${ gap >= 0 }
- ${ max_papr_db is None or 3 <= max_papr_db <= 20 }
- ${ queue_bytes >= 1 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.burst_transmitter(${profile}, ${gap}, ${constellation}, ${code_rate}, ${max_papr_db}, ${queue_bytes})
  callbacks:
  - set_profile(${profile})
  - set_payload(${constellation}, ${code_rate})
  - set_max_papr_db(${max_papr_db})

documentation: |-
  Turns each PDU of 1 to 8192 bytes into a burst: preamble, header, and the coded payload with pilots and CRC-32. Any other message is logged and dropped. Bursts have an RMS of 0.2, with I and Q inside +-1.

  Profile: a built-in name, or the path of a profile file. It can change while running. The receiver needs the same one.
  Constellation, Code Rate: replace the profile's, for the PDUs that come from then on. A PDU's own keys constellation and code_rate hold for it alone. The receiver reads them from the header. NUC is ATSC 3.0's non-uniform constellation for the LDPC rate; the rates without LDPC are the convolutional code's.
  Gap: zeros after each burst.
  Max PAPR: holds each burst's peak power to this much over its mean, such as 6. None takes the profile's max_papr_db, which the built-in ones do not set.
  Queue: the memory for PDUs that wait. Those that do not fit are dropped and counted, and the first is logged.

  The first sample of a burst has the tag "burst_len", which counts the gap too, and a tag for each other key of its PDU. Between bursts the block gives no samples. The message PMT_EOF ends the stream.

  Delay: a burst starts as soon as the one before has left.

file_format: 1
