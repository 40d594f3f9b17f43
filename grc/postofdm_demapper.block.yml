# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_demapper
label: Soft Demapper
category: '[Post-OFDM]/Mapping'
flags: [python]

parameters:
- id: constellation
  label: Constellation
  dtype: enum
  default: qpsk
  options: [bpsk, qpsk, 16qam, 64qam, 256qam, atsc3, file, custom, object]
  option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM, ATSC 3.0, File, Custom, Constellation object]
  option_attributes:
    bits: [1, 2, 4, 6, 8, 0, 0, 0]
- id: size
  label: Number of Points
  dtype: int
  default: '256'
  hide: ${ 'none' if constellation == 'atsc3' or constellation == 'file' and cell_inputs == 'all' else 'all' }
- id: rate
  label: Code Rate (fifteenths)
  dtype: int
  default: '10'
  hide: ${ 'none' if constellation == 'atsc3' else 'all' }
- id: file
  label: File
  dtype: file_open
  default: ''
  hide: ${ 'none' if constellation == 'file' else 'all' }
- id: points
  label: Points
  dtype: complex_vector
  default: '[-1, -1j, 1j, 1]'
  hide: ${ 'none' if constellation == 'custom' else 'all' }
- id: constellation_object
  label: Object
  dtype: raw
  default: digital.constellation_8psk()
  hide: ${ 'none' if constellation == 'object' else 'all' }
- id: method
  label: Method
  dtype: enum
  default: log-map
  options: [log-map, max-log, lut, scasr, scasr-exact]
  option_labels: [Log-MAP (exact), Max-log, Look-up table, SCASR, SCASR (exact square)]
- id: cell_inputs
  label: Per-Cell Inputs
  dtype: enum
  default: none
  options: [none, noise, noise_and_gain, all]
  option_labels: [None, Noise variance, Noise variance and gain, 'Noise variance, gain and priors']
  hide: part
- id: noise_var
  label: Noise Variance
  dtype: real
  default: '0.01'
  hide: ${ 'none' if cell_inputs == 'none' else 'all' }

inputs:
- {label: cells, domain: stream, dtype: complex}
- label: noise_var
  domain: stream
  dtype: float
  hide: ${ cell_inputs == 'none' }
- label: gain
  domain: stream
  dtype: complex
  hide: ${ cell_inputs in ('none', 'noise') }
- label: priors
  domain: stream
  dtype: float
  vlen: ${ len(points).bit_length() - 1 if constellation == 'custom' else constellation.bits or size.bit_length() - 1 }
  hide: ${ cell_inputs != 'all' }

outputs:
- {label: llr, domain: stream, dtype: float}

asserts:
- ${ constellation != 'atsc3' or size in (4, 16, 64, 256, 1024, 4096) and 2 <= rate <= 13 }
- ${ constellation != 'file' or len(file) > 0 }
- ${ constellation != 'custom' or len(points) in [2**bits for bits in range(1, 17)] }
- ${ noise_var > 0 }

templates:
  imports: from gnuradio import digital, postofdm
  make: |-
    postofdm.demapper(${ constellation_object if constellation == 'object' else points if constellation == 'custom' else 'postofdm.constellations.load(%s)' % file if constellation == 'file' else 'postofdm.constellations.atsc3(%s, %s)' % (size, rate) if constellation == 'atsc3' else 'postofdm.constellations.by_name("%s")' % constellation }, "${method}", ${noise_var}, ${ rate if constellation == 'atsc3' else None })
  callbacks:
  - set_noise_var(${noise_var})

documentation: |-
  Gives m LLRs for each cell y: ln(P1/P0), most significant bit first, so positive means 1. A point x has the likelihood exp(-|y - gain x|^2 / noise_var). Log-MAP sums these over the labels with each value of a bit; max-log keeps the largest. The look-up table gives max-log where the real and imaginary parts have bits of their own. SCASR sums over the nearby points alone, up to 4096.

  Constellation: Gray labels as in IEEE 802.11, with unit mean power.
  ATSC 3.0: the non-uniform constellation for a number of points and a code rate.
  File: points by label as CSV, JSON or .npy, scaled to unit mean power.
  Points: 2^m custom points by label, used as given.
  Object: one of GNU Radio's constellation objects, whose points keep their scale.
  Per-Cell Inputs: streams with each cell's noise variance and complex gain. The gain is otherwise 1. Priors are vectors of m LLRs known beforehand, and make the output extrinsic.
  Noise Variance: of the complex noise, linear. With unit gain it is 10^(-Es/N0 in dB / 10).

  LLRs are always finite, and zero for a cell with zero gain or any input that is not finite. They are not limited to the range that GNU Radio's FEC Async Decoder needs, about +-2.6.

  Delay: none. A tag on the cells moves to its cell's first LLR, with its value unchanged.

file_format: 1
