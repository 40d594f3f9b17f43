# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_picture_sink
label: QT GUI Picture Sink
category: '[Post-OFDM]/Demonstration'
flags: [python, need_qt_gui]

parameters:
- {id: gui_hint, label: GUI Hint, dtype: gui_hint, hide: part}

inputs:
- {id: pdus, domain: message}

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.picture_sink()
    self._${id}_win = self.${id}.widget()
    ${gui_hint() % ('self._%s_win' % id)}

documentation: |-
  Shows the Picture Source's picture as it arrives. A white line marks the row being received, and lost packets leave black stripes.

  Packet loss = lost / (lost + received) over the last 2 seconds, from gaps in the sequence numbers. Other messages are ignored.

  Delay: the screen is redrawn every 50 ms.

file_format: 1
