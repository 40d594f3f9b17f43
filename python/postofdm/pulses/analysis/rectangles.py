# SPDX-License-Identifier: GPL-3.0-or-later
"""CP-OFDM and ZP-OFDM in closed form: the baseline of every design."""

import math
from dataclasses import replace

import numpy as np

from ...channels.scattering import Scattering, Values
from ..pair import PulsePair, checked_lattice, cp_ofdm
from .sinr import noise_power, ratio_db, sinr_db

_TRIED_TIMINGS = 5


def ofdm_sinr_db(
    fft_size: int, hop: int, channel: Scattering, snr_db: float | None = None
) -> float:
    """The SINR of CP-OFDM whose receiver drops the whole prefix. ZP-OFDM has the same.

    With Q = fft_size and N = hop, a path of delay d overlaps the window by W = min(Q, N - d)
    samples, and gives the signal the sum over |l| < W of (W - |l|) R(l) / (NQ). Signal and
    interference sum to Q / N. A path between two samples is shared between them.
    """
    fft_size, hop = checked_lattice(fft_size, hop)
    (signal,) = _signals(fft_size, hop, channel, np.zeros(1))
    return ratio_db(signal, fft_size / hop + noise_power(snr_db))


def best_cp_ofdm(fft_size: int, hop: int, channel: Scattering) -> PulsePair:
    """CP-OFDM on this lattice, with its window where the channel does the least harm."""
    pair = cp_ofdm(fft_size, hop)
    earliest = math.floor(channel.delays.min()) - pair.rx_offset
    timings = np.arange(earliest, min(math.ceil(channel.delays.max()), earliest + 4 * hop) + 1)
    signals = _signals(pair.fft_size, pair.hop, channel, timings.astype(float))
    best = timings[signals >= signals.max() * (1 - 1e-12)]
    # The closed form does not see the skirts of paths between samples, so the exact one decides.
    middle = best[len(best) // 2] - _TRIED_TIMINGS // 2
    tried = (replace(pair, rx_offset=pair.rx_offset + middle + k) for k in range(_TRIED_TIMINGS))
    return max(tried, key=lambda candidate: sinr_db(candidate, channel))


def _signals(fft_size: int, hop: int, channel: Scattering, timings: Values) -> Values:
    """The signal's power for a window that is late by each of `timings`."""
    signals = np.zeros(len(timings))
    for cluster in channel.clusters(fft_size):
        terms = cluster.correlation(np.arange(fft_size)) * np.r_[1, np.full(fft_size - 1, 2)]
        by_overlap = np.r_[0, np.cumsum(np.cumsum(terms))] / (hop * fft_size)
        paths = cluster.on_whole_samples()
        for delay, power in zip(paths.delays, paths.powers, strict=True):
            overlaps = np.minimum(hop - (delay - timings), fft_size + (delay - timings))
            signals += power * by_overlap[np.clip(overlaps, 0, fft_size).astype(int)]
    return signals
