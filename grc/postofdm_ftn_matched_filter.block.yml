# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_ftn_matched_filter
label: FTN-OQAM Matched Filter
category: '[Post-OFDM]/Waveforms/Faster than Nyquist'
flags: [python]

parameters:
- id: fft_size
  label: FFT Size
  dtype: int
  default: '512'
- id: tau
  label: Packing Factor
  dtype: real
  default: '0.8'
- id: pulse
  label: Pulse
  dtype: enum
  default: phydyas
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
- ${ 0.5 <= tau <= 1 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.ftn_matched_filter(
    % if pulse == 'custom':
        ${taps},
    % elif pulse in ('phydyas', 'iota'):
        postofdm.pulses.${pulse}(${fft_size}, ${overlap}),
    % elif pulse in ('egf', 'rrc'):
        postofdm.pulses.${pulse}(${fft_size}, ${overlap}, ${ alpha if pulse == 'egf' else roll_off }),
    % else:
        "${pulse}",
    % endif
        ${fft_size}, ${tau}, ${carriers})

documentation: |-
  The real part of the correlation with each of the FTN-OQAM Modulator's pulses, over the pulse's energy. The cells keep the interference of their neighbours; the FTN Turbo Decoder is the block that removes it. The stream's first sample must start row 0.

  Packing Factor: from 0.5 to 1. Real symbols are N = floor(factor * FFT Size / 2) samples apart.
  Pulse: NPR1, TFL1 and QMF1 are one symbol long, and the others Overlap symbols. Custom takes taps, or a file's name in quotes.
  Carriers: a count around an unused carrier 0, text such as "-150..-1, 1..150", a list, or None for all bins.

  The channel is flat until an estimate arrives on the port "channel", or as a tag "channel": a complex vector of response_size() bins in FFT order, or a PDU of one whose dictionary may hold "noise_var".

  Delay: the pulse's length and about one FFT size. A tag moves to its row's first cell.

file_format: 1
