# SPDX-License-Identifier: GPL-3.0-or-later
"""What the benchmarks compare with: FFTW, liquid-dsp and GNU Radio's own OFDM."""
