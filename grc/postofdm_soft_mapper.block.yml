# SPDX-License-Identifier: GPL-3.0-or-later
id: postofdm_soft_mapper
label: Soft Mapper
category: '[Post-OFDM]/Mapping'
flags: [python]

parameters:
- id: constellation
  label: Constellation
  dtype: enum
  default: qpsk
  options: [bpsk, qpsk, 16qam, 64qam, 256qam, atsc3, file, custom, object]
  option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM, ATSC 3.0, File, Custom, Constellation object]
- id: size
  label: Number of Points
  dtype: int
  default: '256'
  hide: ${ 'none' if constellation == 'atsc3' else 'all' }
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

inputs:
- {label: llr, domain: stream, dtype: float}

outputs:
- {label: mean, domain: stream, dtype: complex}
- {label: variance, domain: stream, dtype: float, optional: true}

asserts:
- ${ constellation != 'atsc3' or size in (4, 16, 64, 256, 1024, 4096) and 2 <= rate <= 13 }
- ${ constellation != 'file' or len(file) > 0 }
- ${ constellation != 'custom' or len(points) in [2**bits for bits in range(1, 17)] }

templates:
  imports: from gnuradio import digital, postofdm
  make: |-
    postofdm.soft_mapper(${ constellation_object if constellation == 'object' else points if constellation == 'custom' else 'postofdm.constellations.load(%s)' % file if constellation == 'file' else 'postofdm.constellations.atsc3(%s, %s)' % (size, rate) if constellation == 'atsc3' else 'postofdm.constellations.by_name("%s")' % constellation })

documentation: |-
  Turns each m LLRs ln(P1/P0), most significant bit first, into the mean of the cell that they label: the sum of P(x) x over the points, with the bits taken as independent. The second output is the sum of P(x) |x - mean|^2. NaN counts as 0.

  Constellation: Gray labels as in IEEE 802.11, with unit mean power.
  ATSC 3.0: the non-uniform constellation for a number of points and a code rate.
  File: points by label as CSV, JSON or .npy, scaled to unit mean power.
  Points: 2^m custom points by label, used as given.
  Object: one of GNU Radio's constellation objects, whose points keep their scale.

  Delay: none. A stream that ends within a label is filled up with zeros. A tag moves to its LLR's cell.

file_format: 1
