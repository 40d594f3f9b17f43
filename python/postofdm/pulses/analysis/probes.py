# SPDX-License-Identifier: GPL-3.0-or-later
"""The SIR as measured through the compiled modem and the fading emulator."""

import math

import numpy as np
from numpy.typing import NDArray

from ... import kernel
from ...channels.scattering import Scattering
from ..limits import checked_count
from ..pair import PulsePair

# Probes leave out each other's interference, so they must be sparse.
_CARRIERS_APART = 32
_PROBE_ROWS = 6
# Cycles per sample within which the emulator's delays between samples are true.
_TRUE_BAND = 0.35


def measure_sir_db(pair: PulsePair, channel: Scattering, draws: int = 200, seed: int = 0) -> float:
    """The power at sparse cells sent alone, over that at the same cells left empty among others.

    Each draw of the fading carries both grids, of new QPSK cells. Nothing is equalised, so the
    measurement needs no knowledge of the channel.
    """
    modulator = kernel.pulse_shaped_modulator(pair)
    demodulator = kernel.pulse_shaped_demodulator(pair)
    fading, rng = channel.fading(seed), np.random.default_rng(seed)
    size, late = pair.fft_size, channel.delays.max()
    reach = max(len(pair.tx) + late - pair.rx_offset, len(pair.rx) + pair.rx_offset)
    apart = math.ceil(reach / pair.hop) + 1
    rows = np.arange(1, _PROBE_ROWS + 1) * apart - 1
    bins = np.arange(0, size - min(size, _CARRIERS_APART) + 1, _CARRIERS_APART)
    probes = np.ix_(rows, bins[np.minimum(bins, size - bins) <= _TRUE_BAND * size])

    def power(grid: NDArray[np.complex64], draw: int) -> float:
        fading.reset(draw)
        sent = np.pad(modulator.modulate(grid), (0, fading.latency))
        cells = demodulator.demodulate(fading.apply(sent)[fading.latency :], rows[-1] + 1)
        return float(np.sum(np.abs(cells[probes]) ** 2))

    qpsk = np.array([1, 1j, -1, -1j], np.complex64)
    signal = interference = 0.0
    for draw in rng.integers(2**63, size=checked_count("draws", draws, 1, 10**7)):
        others = qpsk[rng.integers(4, size=(rows[-1] + apart, size), dtype=np.uint8)]
        alone = np.zeros_like(others)
        alone[probes], others[probes] = others[probes], 0
        signal += power(alone, draw)
        interference += power(others, draw)
    return 10 * math.log10(signal / interference) if interference else math.inf
