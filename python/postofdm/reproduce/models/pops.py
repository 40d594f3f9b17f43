# SPDX-License-Identifier: GPL-3.0-or-later
"""POPS as its paper has it: full matrices and a dense generalised eigensolver."""

import numpy as np
from scipy import linalg, special

from ...channels import Scattering
from ...pulses import PulsePair, Taps
from ...system.threads import one_thread


def _forms(
    known: Taps, fft_size: int, hop: int, offset: int, channel: Scattering, snr_db: float | None
) -> tuple[Taps, Taps]:
    """The powers of signal and of all the rest, as quadratic forms in rx, on whole delays."""
    length = len(known)
    taps = np.arange(length)
    rows = np.arange(-(length // hop) - 2, length // hop + 3)

    def form(starts: Taps, powers: Taps) -> Taps:
        places = np.add.outer(starts.astype(int), taps)
        copies = np.where((places >= 0) & (places < length), known[places % length], 0)
        return np.asarray(copies.T * powers @ copies / channel.powers.sum())

    fading = special.j0(2 * np.pi * channel.doppler * taps)
    signal = form(offset - channel.delays, channel.powers) * linalg.toeplitz(fading)
    every_row = np.add.outer(hop * rows, offset - channel.delays).ravel()
    total = form(every_row, np.tile(channel.powers, len(rows)))
    total *= linalg.toeplitz(fft_size * fading * (taps % fft_size == 0))
    if snr_db is not None:
        total += known @ known * 10 ** (-snr_db / 10) * np.eye(length)
    return signal, total - signal


@one_thread()
def best_partner(
    known: Taps,
    fft_size: int,
    hop: int,
    offset: int,
    channel: Scattering,
    snr_db: float | None = None,
) -> Taps:
    """The rx of the same length that has the best SINR for the tx `known`."""
    forms, last = _forms(known, fft_size, hop, offset, channel, snr_db), len(known) - 1
    _, vector = linalg.eigh(*forms, subset_by_index=[last, last])
    return np.asarray(vector[:, 0] / np.linalg.norm(vector))


@one_thread()
def sinr_db(pair: PulsePair, channel: Scattering, snr_db: float | None) -> float:
    """Of a pair whose rx is no longer than its tx."""
    forms = _forms(pair.tx, pair.fft_size, pair.hop, pair.rx_offset, channel, snr_db)
    rx = np.pad(pair.rx, (0, len(pair.tx) - len(pair.rx)))
    return float(10 * np.log10((rx @ forms[0] @ rx) / (rx @ forms[1] @ rx)))


def ping_pong(pair: PulsePair, channel: Scattering, snr_db: float | None, rounds: int) -> PulsePair:
    """Each round finds the best rx and then, with time reversed, the best tx."""
    settings = pair.fft_size, pair.hop, pair.rx_offset, channel, snr_db
    tx, rx = pair.tx, pair.rx
    for _ in range(rounds):
        rx = best_partner(tx, *settings)
        tx = best_partner(rx[::-1], *settings)[::-1]
    return PulsePair(tx, rx, pair.fft_size, pair.hop, pair.rx_offset)
