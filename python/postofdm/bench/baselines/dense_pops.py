# SPDX-License-Identifier: GPL-3.0-or-later
"""POPS as its paper has it: full matrices and a dense generalised eigensolver."""

import numpy as np
from scipy import linalg, special

from ...channels import Scattering
from ...pulses import Taps
from ...system.threads import one_thread


@one_thread()
def best_partner(known: Taps, fft_size: int, hop: int, offset: int, channel: Scattering) -> Taps:
    """The rx of the same length that has the best SIR for the tx `known`, on whole delays."""
    length = len(known)
    taps = np.arange(length)
    rows = np.arange(-(length // hop) - 1, length // hop + 2)

    def form(starts: Taps, powers: Taps) -> Taps:
        places = np.add.outer(starts.astype(int), taps)
        copies = np.where((places >= 0) & (places < length), known[places % length], 0)
        return np.asarray(copies.T * powers @ copies)

    fading = special.j0(2 * np.pi * channel.doppler * taps)
    signal = form(offset - channel.delays, channel.powers) * linalg.toeplitz(fading)
    every_row = np.add.outer(hop * rows, offset - channel.delays).ravel()
    total = form(every_row, np.tile(channel.powers, len(rows)))
    total *= linalg.toeplitz(fft_size * fading * (taps % fft_size == 0))
    _, vector = linalg.eigh(signal, total - signal, subset_by_index=[length - 1, length - 1])
    return np.asarray(vector[:, 0] / np.linalg.norm(vector))
