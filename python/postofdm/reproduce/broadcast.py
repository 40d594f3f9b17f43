# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole frames of ATSC 3.0 and DVB-T2, and designed constellations against the standard's."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from .. import constellations, kernel
from ..sim.cell_channel import CellChannel
from ..sim.draws import Draw
from . import Chart, Experiment, Figure
from .scasr import OPERATING_DB, RATES, TESTED_RATES, design_db, operating_db

# With and without erasures: the gain in dB of rotation, and what iteration adds.
_ROTATION_GAINS = {0.15: (6.0, 1.2), 0.0: (0.5, 0.4)}
_ROTATION = Chart("Rotated 16-QAM at rate 4/5", "Erasures", "Gain (dB)")
_CAPACITY = Chart("Designs against ATSC 3.0's", "Code rate (/15)", "More capacity (bits a cell)")
_THRESHOLDS = Chart("DVB-T2 on white noise", "Code rate", "Es/N0 (dB)")
_DVBT2_RATES = ("1/2", "3/5", "2/3", "3/4", "4/5", "5/6")
# ETSI TS 102 831, table 44: the Es/N0 in dB for a BER of 1e-7, with 64800 bits and rotation.
_DVBT2_DB = {
    4: (1.0, 2.3, 3.1, 4.1, 4.7, 5.2),
    16: (6.0, 7.6, 8.9, 10.0, 10.8, 11.4),
    64: (9.9, 12.0, 13.5, 15.1, 16.1, 16.8),
    256: (13.2, 16.1, 17.8, 20.0, 21.3, 22.0),
}
# The table's demapper is told a cell's other bits, which is worth the most in these modes.
_AIDED = {(64, "1/2"), (256, "1/2"), (256, "3/5")}


def decodes(codec: kernel.ldpc_bicm, channel: CellChannel, snr_db: float, frame: int) -> bool:
    """A frame's number settles its bits, its gains and its noise but for the level."""
    draw, noise_var = Draw(0, frame), 10 ** (-snr_db / 10)
    bits = draw.generator("data").integers(2, size=codec.data_bits, dtype=np.uint8)
    cells, gains = channel.carry(codec.encode(bits), noise_var, draw)
    return np.array_equal(codec.decode(cells, noise_var, gains), bits)


def clean_level_db(
    codec: kernel.ldpc_bicm, channel: CellChannel, frames: int, lowest_db: float = 10
) -> float:
    """The Es/N0, in steps of 0.05 dB, that the hardest of some frames needs."""
    level, step, highest = lowest_db, 6.4, 30
    while step > 0.06:
        while level < highest and not decodes(codec, channel, level + step, 0):
            level += step
        step /= 2
    for frame in range(frames):
        while level < highest and not decodes(codec, channel, level, frame):
            level += 0.05
    return level


def _atsc3(quick: bool) -> Iterator[Figure]:
    frames = 2 if quick else 64
    for channel in OPERATING_DB:
        for rate in TESTED_RATES:
            snr_db = operating_db(rate, channel)
            for method in ("log-map", "scasr", "scasr-exact"):
                codec = kernel.atsc3_bicm(64800, 256, rate, method)
                good = sum(decodes(codec, CellChannel(channel), snr_db, n) for n in range(frames))
                label = f"{rate}/15, {channel}, {snr_db} dB, {method}: decoded"
                yield Figure(label, frames, good, "frames", 0, "at least", "target").on(
                    Chart(f"Frames decoded, {channel}", "Code rate (/15)", "Frames"), method, rate
                )


def _rotation(quick: bool) -> Iterator[Figure]:
    for erasures, (of_rotation, of_iteration) in _ROTATION_GAINS.items():
        channel = CellChannel("iid-rayleigh", erasures)
        plain, rotated, iterated = (
            clean_level_db(
                kernel.dvbt2_bicm(64800, 16, "4/5", turned, feedback=feedback),
                channel,
                3 if quick else 1000,
            )
            for turned, feedback in ((False, 0), (True, 0), (True, 1))
        )
        label = f"{erasures:.0%} erasures, rotation: from {plain:.2f} to {rotated:.2f} dB"
        # Under erasures the plain curve is so shallow that the gain depends on the error rate.
        figure = Figure(label, of_rotation, plain - rotated, "dB", 0.25, required=not erasures)
        yield figure.on(_ROTATION, "rotation", f"{erasures:.0%}")
        label = f"{erasures:.0%} erasures, iteration: on to {iterated:.2f} dB"
        yield Figure(label, of_iteration, rotated - iterated, "dB", 0.25).on(
            _ROTATION, "iteration", f"{erasures:.0%}"
        )


def _dvbt2(quick: bool) -> Iterator[Figure]:
    for points, row in _DVBT2_DB.items():
        for rate, printed in list(zip(_DVBT2_RATES, row, strict=True))[:: 5 if quick else 1]:
            codec = kernel.dvbt2_bicm(64800, points, rate)
            ours = clean_level_db(codec, CellChannel("awgn"), 3 if quick else 100, printed - 1)
            label, required = f"{points} points, rate {rate}", (points, rate) not in _AIDED
            figure = Figure(label, printed, ours, "dB", 0.25, "at most", required=required)
            yield figure.on(_THRESHOLDS, f"{points} points", float(Fraction(rate)))


def _design(quick: bool) -> Iterator[Figure]:
    for size in (16, 64, 256):
        for rate in (7,) if quick else RATES:
            standard = constellations.atsc3(size, rate)
            snr_db = design_db(standard, rate)
            designed = constellations.design_nuc(size, snr_db, starts=6 if quick else None)
            theirs, ours = (constellations.bicm_capacity(x, snr_db) for x in (standard, designed))
            label = f"{size} points, {rate}/15, {snr_db} dB: capacity over ATSC 3.0's"
            yield Figure(label, 0, ours - theirs, "bit", 0.005, "at least", "target").on(
                _CAPACITY, f"{size} points", rate
            )


EXPERIMENTS = [
    Experiment("atsc3", "frames of ATSC 3.0 with 256 points, at their operating SNR", _atsc3),
    Experiment("rotation", "the gain of DVB-T2's rotated 16-QAM, and of iteration", _rotation),
    Experiment("dvbt2", "DVB-T2's thresholds on white noise, against TS 102 831", _dvbt2),
    Experiment("nuc", "designed constellations against those of ATSC 3.0", _design),
]
