# SPDX-License-Identifier: GPL-3.0-or-later
"""OTFS over CP-OFDM: cells lie on a grid of delay and Doppler, so each meets every fade of a frame.

The inverse symplectic FFT takes them to time and frequency, where the link puts its pilots and
equalises with one MMSE tap for each carrier.

postofdm link photo.jpg copy.jpg --plugin otfs.py --profile otfs --channel etu --snr 20
"""

import numpy as np
from gnuradio import postofdm


@postofdm.register_waveform("otfs")
class Otfs(postofdm.Waveform):
    """Orthogonal time frequency space modulation"""

    def __init__(self, fft_size, carriers, cyclic_prefix=36, frame_rows=16):
        super().__init__(fft_size, carriers)
        self.guard = cyclic_prefix
        self.hop = fft_size + cyclic_prefix
        self.spread_rows = frame_rows

    def modulate(self, grid):
        symbols = np.fft.ifft(grid)
        return np.hstack([symbols[:, self.fft_size - self.guard :], symbols]).ravel()

    def analyse(self, samples):
        return np.fft.fft(samples.reshape(-1, self.hop)[:, self.guard :])

    def spread(self, cells):
        """[Doppler, delay] to [time, frequency]."""
        return np.fft.fft(np.fft.ifft(cells, axis=0, norm="ortho"), axis=1, norm="ortho")

    def despread(self, cells):
        return np.fft.ifft(np.fft.fft(cells, axis=0, norm="ortho"), axis=1, norm="ortho")
