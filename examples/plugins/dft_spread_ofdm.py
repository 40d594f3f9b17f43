# SPDX-License-Identifier: GPL-3.0-or-later
"""DFT-spread OFDM, the uplink of LTE: a DFT across each row lowers the signal's peaks.

postofdm link photo.jpg copy.jpg --plugin dft_spread_ofdm.py --profile dft-s-ofdm
"""

import numpy as np
from gnuradio import postofdm


@postofdm.register_waveform("dft-s-ofdm")
class DftSpreadOfdm(postofdm.Waveform):
    """CP-OFDM behind a DFT, which makes it a single carrier"""

    spread_rows = 1
    # A gap among the carriers would raise the peaks again. On a row with pilots, the data keep an
    # even comb of every second carrier, which is a single carrier too. The pilots are not, so
    # they are rare and weak.
    profile = {
        "carriers": "-150..149",
        "pilots.carrier_spacing": 2,
        "pilots.row_spacing": 8,
        "pilots.boost_db": -2,
    }

    def __init__(self, fft_size, carriers, cyclic_prefix=36):
        super().__init__(fft_size, carriers)
        self.guard = cyclic_prefix
        self.hop = fft_size + cyclic_prefix

    def modulate(self, grid):
        symbols = np.fft.ifft(grid)
        return np.hstack([symbols[:, self.fft_size - self.guard :], symbols]).ravel()

    def analyse(self, samples):
        return np.fft.fft(samples.reshape(-1, self.hop)[:, self.guard :])

    def spread(self, cells):
        return np.fft.fft(cells, norm="ortho")

    def despread(self, cells):
        return np.fft.ifft(cells, norm="ortho")
