# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_ftn_modulator
label: FTN-OQAM Modulator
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
- {label: cells, domain: stream, dtype: complex}

outputs:
- {label: samples, domain: stream, dtype: complex}

asserts:
- ${ fft_size >= 4 and fft_size % 4 == 0 }
- ${ 2 <= overlap <= 4 if pulse == 'phydyas' else 1 <= overlap <= 32 }
- ${ 0.1 <= alpha <= 10 and 0 <= roll_off <= 1 }
- ${ 0.5 <= tau <= 1 }

templates:
  imports: from gnuradio import postofdm
  make: |-
    postofdm.ftn_modulator(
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
  s(k) = sum_n g(k - nN) sum_m (-1)^(nm) i^(n+m) a_n(m) exp(2 pi i mk / M), with M the FFT size. A row of cells gives two real symbols a: first its real parts, then its imaginary parts. At packing 1 it is the OQAM Modulator; below that the symbols interfere.

  Packing Factor: from 0.5 to 1. Real symbols are N = floor(factor * FFT Size / 2) samples apart.
  Pulse: NPR1, TFL1 and QMF1 are one symbol long, and the others Overlap symbols. Custom takes taps, or a file's name in quotes.
  Carriers: a count around an unused carrier 0, text such as "-150..-1, 1..150", a list, or None for all bins.

  Delay: one row. The pulses' tails follow the end of the stream. A tag moves to its row's first sample.

file_format: 1
