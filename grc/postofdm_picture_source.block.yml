# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_picture_source
label: Picture Source
category: '[Post-OFDM]/Demonstration'
flags: [python, throttle]

parameters:
- {id: file, label: Picture File, dtype: file_open, default: ''}
- {id: packet_bytes, label: Packet Size (bytes), dtype: int, default: '1000'}
- {id: packet_rate, label: Packets per Second, dtype: real, default: '100'}

outputs:
- {id: pdus, domain: message}

asserts:
- ${ 15 <= packet_bytes <= 8192 }
- ${ 1 <= packet_rate <= 10000 }

templates:
  imports: from gnuradio import postofdm
  make: postofdm.picture_source(${file}, ${packet_bytes}, ${packet_rate})
  callbacks:
  - set_packet_rate(${packet_rate})

documentation: |-
  Sends a picture over and over, uncompressed and row by row, for the Picture Sink. One pass takes 3 * width * height / (Packet Size - 14) packets.

  Picture File: PNG, JPEG or the like, shrunk to fit 320 by 200 pixels. Leave it empty for the built-in picture.
  Packets per Second: keep it below what the link carries, or packets queue in the transmitter.

  Delay: none.

file_format: 1
