# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_burst_receiver
label: Burst Receiver
category: '[Post-OFDM]/Link'
flags: [python]

parameters:
- id: profile
  label: Profile
  dtype: string
  default: fbmc
  options: [fbmc, bfdm, fbmc-narrow, fbmc-osb, fbmc-phydyas, fmt, ftn, ofdm, pops, ufofdm]
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: frequency
  label: Radio's Frequency (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if frequency else 'part' }
- id: ppm
  label: Crystals Apart (ppm)
  dtype: real
  default: '50'
  hide: part

inputs:
- {label: samples, domain: stream, dtype: complex}

outputs:
- {label: cells, domain: stream, dtype: complex, optional: true}
- {id: pdus, domain: message, optional: true}
- {id: failed, domain: message, optional: true}

asserts:
- ${ 1 <= threads <= 256 }
- ${ frequency >= 0 and ppm >= 0 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.burst_receiver(${profile}, ${threads}, ${frequency}, ${ppm})
  callbacks:
  - set_profile(${profile})
  - set_carrier(${frequency}, ${ppm})

documentation: |-
  Finds the Burst Transmitter's bursts at any level, estimates timing, carrier and clock offset, channel and noise, and sends each packet whose CRC holds as a PDU. The samples must be at the profile's sample rate.

  It subtracts tones and narrow interferers, blanks pulses, and undoes steps of the gain.

  Profile: a built-in name, or the path of a profile file. It can change while running; bursts of the old one that are still on their way are lost.
  Threads: more than 1 decodes several payloads at once, which pays for FTN and LDPC. Packets keep their order.
  Radio's Frequency, Crystals Apart: behind a radio, the search for the carrier widens to cover two crystals that far apart at that frequency. With 0 it is the profile's max_offset.

  A PDU's dictionary holds constellation, code_rate, start_sample, snr_db (burst power over noise power in the whole sample rate), evm_db, level_db (relative to magnitude 1), carrier_offset_hz and clock_offset_ppm. A packet that met interference also has tones, tone_db (over the burst's power) and tone_hz; pulses; gain_step_db; noisy_carriers or noisy_rows, each only if it met that kind. statistics() counts the bursts that failed.

  The port "failed" gives the bursts whose header held but whose CRC failed: the decoder's best guess, the same keys, and crc_ok, which is false.

  The output "cells" gives the equalised payload cells of every burst, for a constellation plot. The first of each burst has the tag "burst_len".

  Delay: a packet leaves as soon as its burst's last sample has arrived and been decoded.

file_format: 1
