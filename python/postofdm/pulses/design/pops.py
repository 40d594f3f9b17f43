# SPDX-License-Identifier: GPL-3.0-or-later
"""POPS: the pair of pulses with the best mean SINR on a channel.

After Hraiech, Siala, Abdelkefi and Baykas, "Efficient POPS-OFDM waveform design for future wireless
communication systems" (IEEE Systems Journal, 2019).
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...channels.scattering import Scattering
from ...system.threads import one_thread
from ..analysis.sinr import excerpts, noise_power, sinr_db
from ..limits import checked_count, checked_number
from ..pair import PulsePair, checked_lattice
from ..prototypes import Taps
from .fitting import Progress, checked_lengths, finished, require_underspread, unwatched
from .leakage_limit import LeakageLimit
from .ping_pong import PingPong, Trial, unit

_HEAT_ITERATIONS = 40
_FINALISTS = 3
_HARMLESS_SHARING_DB = 0.1
_FINAL_ITERATIONS = 600
_OFFSET_ITERATIONS = 30


def design_pops(
    fft_size: int,
    hop: int,
    length: int | tuple[int, int],
    delays: ArrayLike,
    powers: ArrayLike,
    doppler: float,
    snr_db: float | None = None,
) -> PulsePair:
    """`design_pops_for` on Rayleigh paths with Jakes' spectrum.

    Delays are in samples, powers linear, and `doppler` is the maximum shift in cycles per sample.
    `snr_db` is Es/N0.
    """
    noise_power(snr_db, "snr_db")
    return design_pops_for(Scattering(delays, powers, doppler), fft_size, hop, length, snr_db)


@one_thread()
def design_pops_for(
    channel: Scattering,
    fft_size: int,
    hop: int,
    length: int | tuple[int, int],
    esn0_db: float | None = None,
    *,
    rx_offset: int | None = None,
    starts: int = 4,
    max_leakage_db: float | None = None,
    leakage_beyond: float = 10,
    seed: int = 0,
    progress: Progress = unwatched,
) -> PulsePair:
    """The best pair found of `length` taps each, or of (tx length, rx length).

    The receive offset is searched unless it is given. The iteration finds local
    optima, so it begins from several `starts`: a Gaussian, CP-OFDM, ZP-OFDM, a sine-edged window,
    and then random shapes drawn from `seed`. `max_leakage_db` limits `analysis.leakage_db` at
    `leakage_beyond` carriers.
    """
    fft_size, hop = checked_lattice(fft_size, hop)
    lengths = checked_lengths(length, fft_size, hop)
    require_underspread(fft_size, hop, channel)
    limit = None
    if max_leakage_db is not None:
        beyond = checked_number("leakage_beyond", leakage_beyond, 0.5, min(32, fft_size / 4))
        limit = LeakageLimit(
            fft_size,
            lengths[0],
            checked_number("max_leakage_db", max_leakage_db, -100, -10),
            beyond,
        )
    clusters, noise = channel.clusters(max(lengths)), noise_power(esn0_db)
    openings = _Openings(fft_size, hop, lengths, channel)
    offsets = openings.offsets(rx_offset)
    shapes = openings.shapes(np.random.default_rng(checked_count("seed", seed, 0, 2**53)))
    chosen = itertools.islice(shapes, checked_count("starts", starts, 1, 1000))
    trials = [openings.trial(shape, offset) for shape in chosen for offset in offsets]

    step = math.ceil(channel.delay_spread / 2) if rx_offset is None else 0

    # With each path shared between two samples, ping and pong climb the very same function, and
    # fast. But pulses with sharp edges can then lean on there being nothing between the samples.
    game = PingPong(fft_size, hop, lengths, [c.on_whole_samples() for c in clusters], noise)
    best = _search(game, trials, step, lambda done: progress(0.6 * done))
    exact_db = sinr_db(PulsePair(best.tx, best.rx, fft_size, hop, best.rx_offset), channel, esn0_db)
    if exact_db < best.sinr_db - _HARMLESS_SHARING_DB:
        game = PingPong(fft_size, hop, lengths, clusters, noise)
        trials.append(Trial(best.tx, best.rx, best.rx_offset, exact_db))
        best = _search(game, trials, step, lambda done: progress(0.6 + 0.2 * done))
    if limit and limit.excess_db(best.tx) > 0:
        best = limit.impose(game, best, lambda done: progress(0.8 + 0.2 * done))
    progress(1)
    limits = {"max_leakage_db": max_leakage_db, "leakage_beyond": leakage_beyond} if limit else {}
    pair = PulsePair(best.tx, best.rx, fft_size, hop, best.rx_offset)
    return finished(pair, channel, {"method": "pops", "esn0_db": esn0_db, **limits})


def _search(game: PingPong, trials: list[Trial], offset_step: int, progress: Progress) -> Trial:
    """Runs all starts for a while, and those that lead until they settle. Then moves the offset."""
    leading = []
    for done, trial in enumerate(trials):
        progress(done / len(trials) / 2)
        leading.append(game.iterate(trial, _HEAT_ITERATIONS))
    leading = sorted(leading, key=lambda trial: -trial.sinr_db)[:_FINALISTS]
    settled = []
    for done, trial in enumerate(leading):
        progress(0.5 + done / len(leading) / 2)
        settled.append(game.iterate(trial, _FINAL_ITERATIONS))
    best = max(settled, key=lambda trial: trial.sinr_db)
    return game.iterate(_climb_offsets(game, best, offset_step), _FINAL_ITERATIONS)


def _climb_offsets(game: PingPong, best: Trial, step: int) -> Trial:
    """Moves the receive pulse's support in ever smaller steps, for as long as that pays."""
    tried = {best.rx_offset}
    while step > 0:
        for move in (-step, step):
            if best.rx_offset + move not in tried:
                tried.add(best.rx_offset + move)
                (rx,) = excerpts(best.rx, np.array([move]), len(best.rx))
                moved = Trial(best.tx, rx, best.rx_offset + move)
                moved = game.iterate(moved, _OFFSET_ITERATIONS) if rx.any() else moved
                if moved.sinr_db > best.sinr_db + 1e-3:
                    best = moved
                    break
        else:
            step //= 2
    return best


@dataclass(frozen=True)
class _Openings:
    """The pairs from which the iteration begins."""

    fft_size: int
    hop: int
    lengths: tuple[int, int]
    channel: Scattering

    def offsets(self, given: int | None) -> list[int]:
        """With the supports' middles apart by the first path's delay, and by the mean delay."""
        tx, rx = self.lengths
        mean = round(self.channel.mean_delay)
        if given is not None:
            reach = self.fft_size // 2
            return [checked_count("rx_offset", given, mean + reach - rx, mean + tx - reach)]
        first = max(math.floor(self.channel.delays.min()), mean - self.fft_size // 2)
        return [(tx - rx) // 2 + delay for delay in sorted({first, mean})]

    def shapes(self, rng: np.random.Generator) -> Iterator[Taps]:
        size, hop = self.fft_size, self.hop
        times = np.arange(self.lengths[0]) - (self.lengths[0] - 1) / 2
        gaussian = np.exp(-np.pi * times**2 / (size * hop))
        yield gaussian
        for width in (hop, size):
            yield (np.abs(times + 0.25) < width / 2).astype(float)
        rise = np.clip((hop / 2 - np.abs(times)) / max(hop - size, 1), -0.5, 0.5) + 0.5
        yield np.sin(np.pi / 2 * rise)
        while True:
            ripples = np.cos(np.outer(times / hop, range(1, 9)) + rng.uniform(0, 2 * np.pi, 8))
            wobble = ripples @ rng.normal(0, 0.15, 8)
            yield gaussian ** (2 ** rng.uniform(-1, 1)) * (1 + wobble)

    def trial(self, tx: Taps, offset: int) -> Trial:
        (rx,) = excerpts(tx, np.array([offset - round(self.channel.mean_delay)]), self.lengths[1])
        # The floor keeps the two in touch where the supports hardly meet.
        return Trial(unit(tx + 1e-6), unit(rx + 1e-6), offset)
