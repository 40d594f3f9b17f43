# SPDX-License-Identifier: GPL-3.0-or-later
"""SCASR on the 256-point constellations of ATSC 3.0: the distances saved, and what that costs."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .. import constellations, kernel
from ..channels.chain import Samples
from ..sim.cell_channel import CellChannel
from ..sim.draws import Draw
from . import Chart, Experiment, Figure, target

RATES = range(2, 14)
# Es/N0 in dB by rate for 256 points and 64800 bits, 0.25 to 0.6 dB above where half the frames
# decode. The experiment atsc3 holds the decoder to those of TESTED_RATES; the others are
# interpolated in their distance from the BICM limit.
OPERATING_DB = {
    "awgn": (1.6, 4.3, 6.7, 8.8, 10.6, 12.3, 13.9, 15.5, 17.1, 18.7, 20.4, 22.2),
    "iid-rayleigh": (2.9, 6.0, 8.6, 10.8, 12.9, 14.8, 16.6, 18.3, 20.1, 22.0, 24.1, 26.6),
}
TESTED_RATES = (2, 6, 10, 13)
# About how far above its BICM limit a frame of 64800 bits is received, in dB.
_OPERATING_MARGIN_DB = 0.8


def operating_db(rate: int, channel: str) -> float:
    return OPERATING_DB[channel][RATES.index(rate)]


def design_db(standard: Samples, rate: int) -> float:
    """The Es/N0 at which to design a rival to these points."""
    return round(constellations.threshold_db(standard, rate / 15) + _OPERATING_MARGIN_DB, 1)


class Reception:
    """Random cells of a constellation, as received."""

    def __init__(self, points: Samples, snr_db: float, channel: str, count: int) -> None:
        draw = Draw(0, 0)
        width = len(points).bit_length() - 1
        self.bits = draw.generator("data").integers(2, size=(count, width), dtype=np.uint8)
        self.noise_var = 10 ** (-snr_db / 10)
        sent = kernel.mapper(points).map(self.bits.ravel())
        self.cells, self.gains = CellChannel(channel).carry(sent, self.noise_var, draw)

    def llr(self, demapper: kernel.demapper) -> NDArray[np.float32]:
        return demapper.llr(self.cells, self.noise_var, self.gains)

    def information(self, demapper: kernel.demapper) -> float:
        """The generalised mutual information of the LLRs as they are, in bits per cell."""
        doubts = np.logaddexp(0, np.where(self.bits, -1, 1) * self.llr(demapper), dtype=float)
        return float(np.sum(1 - doubts / math.log(2)) / len(self.cells))


def _assess(
    name: str, points: Samples, rate: int, snr_db: float, channel: str, count: int
) -> Iterator[Figure]:
    heard, exact = Reception(points, snr_db, channel, count), kernel.demapper(points, "log-map")
    best = heard.information(exact)
    per_db = (best - Reception(points, snr_db - 0.2, channel, count).information(exact)) / 0.2
    saved = {}
    for method, form in (("scasr-exact", "square"), ("scasr", "vectorised")):
        demapper = kernel.demapper(points, method, rate)
        loss_db = (best - heard.information(demapper)) / per_db
        saved[form] = 100 * (1 - demapper.distances / (count * len(points)))
        yield target(f"{name}, {form}: loss", "at most", 0.05, loss_db, "dB")
    # The claim for larger constellations rests on designs that were not published.
    claim, required = (79, True) if len(points) == 256 else (96, False)
    square, vectorised = saved.values()
    chart = Chart(f"{len(points)} points", "Code rate (/15)", "Distances saved (%)")
    figure = Figure(f"{name}, square: saved", claim, square, "%", 0, "at least", required=required)
    yield figure.on(chart, channel, rate)
    yield Figure(f"{name}, vectorised: saved", square, vectorised, "%", 8, "at least", "square")


def _scasr(quick: bool) -> Iterator[Figure]:
    for channel in OPERATING_DB:
        for rate in TESTED_RATES if quick else RATES:
            points, snr_db = constellations.atsc3(256, rate), operating_db(rate, channel)
            name = f"{rate}/15, {channel}, {snr_db} dB"
            yield from _assess(name, points, rate, snr_db, channel, 20_000 if quick else 200_000)


def _large(quick: bool) -> Iterator[Figure]:
    for size in (1024,) if quick else (1024, 4096):
        for rate in (6,) if quick else TESTED_RATES:
            snr_db = design_db(constellations.atsc3(size, rate), rate)
            points = constellations.design_nuc(size, snr_db)
            name = f"{size} designed points, {rate}/15, {snr_db} dB"
            yield from _assess(name, points, rate, snr_db, "awgn", 5_000 if quick else 50_000)


EXPERIMENTS = [
    Experiment("scasr", "SCASR's saving and loss on ATSC 3.0's 256 points", _scasr),
    Experiment("scasr-large", "SCASR on designed constellations of 1024 and 4096", _large),
]
