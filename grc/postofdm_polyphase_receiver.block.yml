# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_polyphase_receiver
label: OQAM Polyphase Receiver
category: '[Post-OFDM]/Waveforms/FBMC'
flags: [python]

parameters:
- id: fft_size
  label: FFT Size
  dtype: int
  default: '512'
- id: pulse
  label: Pulse
  dtype: enum
  default: npr1
  options: [npr1, tfl1, qmf1, phydyas, iota, egf, rrc, custom]
  option_labels: [NPR1, TFL1, QMF1, PHYDYAS, IOTA, EGF, Root raised cosine, Custom]
- id: overlap
  label: Overlap
  dtype: int
  default: '4'
  hide: ${ 'none' if pulse in ('phydyas', 'iota', 'egf', 'rrc') else 'all' }
- id: alpha
  label: Alpha
  dtype: real
  default: '2'
  hide: ${ 'none' if pulse == 'egf' else 'all' }
- id: roll_off
  label: Roll-Off
  dtype: real
  default: '1'
  hide: ${ 'none' if pulse == 'rrc' else 'all' }
- id: taps
  label: Taps
  dtype: raw
  default: '[1] * 512'
  hide: ${ 'none' if pulse == 'custom' else 'all' }
- id: carriers
  label: Carriers
  dtype: raw
  default: '300'

inputs:
- {label: samples, domain: stream, dtype: complex}
- {id: channel, domain: message, optional: true}

outputs:
- {label: cells, domain: stream, dtype: complex}

asserts:
- ${ fft_size >= 4 and fft_size % 4 == 0 }
- ${ 2 <= overlap <= 4 if pulse == 'phydyas' else 1 <= overlap <= 32 }
- ${ 0.1 <= alpha <= 10 and 0 <= roll_off <= 1 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.polyphase_receiver(
    % if pulse == 'custom':
        ${taps},
    % elif pulse in ('phydyas', 'iota'):
        postofdm.pulses.${pulse}(${fft_size}, ${overlap}),
    % elif pulse in ('egf', 'rrc'):
        postofdm.pulses.${pulse}(${fft_size}, ${overlap}, ${ alpha if pulse == 'egf' else roll_off }),
    % else:
        "${pulse}",
    % endif
        ${fft_size}, ${carriers})

documentation: |-
  OQAM's matched filter: a_n(m) = Re(i^-(n+m) Y_n(m) / H(m)), where Y is the FFT of the windowed and folded samples. One tap a carrier is enough only for echoes far shorter than the pulse. The stream's first sample must start row 0; the Burst Receiver is the block that synchronises.

  Pulse: NPR1, TFL1 and QMF1 are one symbol long, and the others Overlap symbols. Custom takes a list of taps, or the name of a file of them in quotes; they are scaled, and padded to whole symbols.
  Carriers: a count around an unused carrier 0, text such as "-150..-1, 1..150", a list, or None for all bins. Cells fill them in that order, row by row.

  The channel is flat until an estimate arrives on the port "channel", or as a tag "channel", which holds from its row on. An estimate is a complex vector of FFT Size bins in FFT order, or a PDU of one whose dictionary may hold "noise_var".

  Delay: the pulse's length and half the FFT size. A tag moves to its row's first cell.

file_format: 1
