# SPDX-License-Identifier: GPL-3.0-or-later
"""EVM and SIR, from the cells that were sent and those that came out."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..channels.chain import Samples
from .metrics import Metric
from .tally import Tally

UNCODED_BER = Metric("ber", "BER", "error rate", "Of hard decisions on the uncoded cells.")
EVM = Metric(
    "evm_db",
    "EVM",
    "mean",
    "The power of the equalised cells' error over that of the cells sent, in dB, averaged over "
    "the trials in which the cells were demodulated.",
    "dB",
)
SIR = Metric(
    "sir_db",
    "SIR",
    "suppression",
    "Signal over interference, without the noise and with the true channel known. Each cell is "
    "weighted by the channel's power gain there, so a fade does not count as interference.",
    "dB",
)


def energy(values: Samples, weights: ArrayLike = 1) -> float:
    return float(np.sum((values.real**2 + values.imag**2) * np.asarray(weights), dtype=np.float64))


def add_evm(tally: Tally, sent: Samples, received: Samples) -> None:
    ratio = energy(received - sent) / energy(sent)
    if math.isfinite(ratio):
        # Single precision cannot tell less than this from nothing.
        tally.add(EVM.key, 10 * math.log10(max(ratio, 1e-15)))


def add_sir(tally: Tally, sent: Samples, received: Samples, gains: ArrayLike) -> None:
    """`received` went through no noise. `gains` are the channel's power at each cell."""
    tally.add(SIR.key, energy(received - sent, gains), energy(sent, gains))
