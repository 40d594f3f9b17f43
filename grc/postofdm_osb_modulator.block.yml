# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_osb_modulator
label: OQAM Block Modulator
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
- id: block_symbols
  label: Block Symbols
  dtype: int
  default: '7'
- id: carriers
  label: Carriers
  dtype: raw
  default: '300'

inputs:
- {label: cells, domain: stream, dtype: complex}

outputs:
- {label: samples, domain: stream, dtype: complex}

asserts:
- ${ fft_size >= 4 and fft_size % 4 == 0 }
- ${ 1 <= block_symbols <= 256 }
- ${ 2 <= overlap <= 4 if pulse == 'phydyas' else 1 <= overlap <= 32 }
- ${ 0.1 <= alpha <= 10 and 0 <= roll_off <= 1 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.osb_modulator(
    % if pulse == 'custom':
        ${taps},
    % elif pulse in ('phydyas', 'iota'):
        postofdm.pulses.${pulse}(${fft_size}, ${overlap}),
    % elif pulse in ('egf', 'rrc'):
        postofdm.pulses.${pulse}(${fft_size}, ${overlap}, ${ alpha if pulse == 'egf' else roll_off }),
    % else:
        "${pulse}",
    % endif
        ${fft_size}, ${block_symbols}, ${carriers})

documentation: |-
  FBMC/OQAM for the Overlap-Save-Block Receiver. Each Block Symbols real symbols are modulated on their own, into (Block Symbols - 1) M/2 + the pulse's length samples, with M the FFT size. A row of cells gives two real symbols: its real parts, then its imaginary parts.

  Pulse: as in the OQAM Modulator.
  Carriers: a count around an unused carrier 0, text such as "-150..-1, 1..150", a list, or None for all bins. Cells fill them in that order, row by row.

  Delay: one block, or two if Block Symbols is odd. The last are filled with zeros. A tag moves to its block's first sample.

file_format: 1
