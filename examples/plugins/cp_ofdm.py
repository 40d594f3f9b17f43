# SPDX-License-Identifier: GPL-3.0-or-later
"""The smallest waveform of one's own: CP-OFDM, as the built-in profile ofdm has it.

postofdm check cp-ofdm --plugin cp_ofdm.py
"""

import numpy as np
from gnuradio import postofdm


@postofdm.register_waveform("cp-ofdm")
class CpOfdm(postofdm.Waveform):
    """CP-OFDM in numpy"""

    def __init__(self, fft_size, carriers, cyclic_prefix=36):
        super().__init__(fft_size, carriers)
        self.guard = cyclic_prefix
        self.hop = fft_size + cyclic_prefix

    def modulate(self, grid):
        symbols = np.fft.ifft(grid)
        return np.hstack([symbols[:, self.fft_size - self.guard :], symbols]).ravel()

    def analyse(self, samples):
        return np.fft.fft(samples.reshape(-1, self.hop)[:, self.guard :])
