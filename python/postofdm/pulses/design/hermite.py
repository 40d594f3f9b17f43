# SPDX-License-Identifier: GPL-3.0-or-later
"""Hermite pulses for a channel, sampled for the modem."""

import math

import numpy as np

from ...channels.scattering import Scattering, Values
from ...inputs.errors import InputError
from ...system.threads import one_thread
from ..analysis.sinr import noise_power
from ..limits import checked_count
from ..pair import PulsePair, checked_lattice
from ..prototypes import Taps
from .fitting import Progress, checked_lengths, finished, require_underspread, unwatched
from .hermite_lattice import HermiteLattice, Spread, descend, hermite_functions
from .ping_pong import PingPong

_MOST_TERMS = 16
_DELAY_NODES = 14
# The share of the interference and noise that cutting off the pulses' tails may add.
_TRUNCATION_SHARE = 0.02
_LEAST_INTERFERENCE = 1e-9
# Taylor's prediction may be this much too high before its optimum is an artefact.
_CREDIBLE_TAYLOR_DB = 5


@one_thread()
def design_hermite(
    channel: Scattering,
    fft_size: int,
    hop: int,
    length: int | None = None,
    esn0_db: float | None = None,
    *,
    biorthogonal: bool = True,
    terms: int = 11,
    taylor: bool = False,
    starts: int = 12,
    seed: int = 0,
    progress: Progress = unwatched,
) -> PulsePair:
    """The best combination of the first `terms` even Hermite functions, whose unit of time is
    sqrt(fft_size hop) samples.

    tx and rx differ if `biorthogonal` (BFDM), and are one pulse otherwise. rx is delayed by the
    mean delay. Without a `length`, the tails are cut where that costs about 0.1 dB; for a shorter
    one, the coefficients are fitted again to the cut pulses.

    `taylor` optimises the SINR's second-order approximation, which needs only the two spreads,
    and is refused on channels too dispersive for it.
    """
    fft_size, hop = checked_lattice(fft_size, hop)
    require_underspread(fft_size, hop, channel)
    if length is not None:
        length = checked_lengths(length, fft_size, hop)[0]
    orders = range(0, 2 * checked_count("terms", terms, 1, _MOST_TERMS), 2)
    starts, seed = checked_count("starts", starts, 1, 1000), checked_count("seed", seed, 0, 2**53)
    unit, delay = math.sqrt(fft_size * hop), round(channel.mean_delay)
    spread = _spread(channel, unit, delay)
    noise = max(noise_power(esn0_db), _LEAST_INTERFERENCE)

    progress(0)
    exact = HermiteLattice(orders, fft_size / hop, spread, noise)
    model = HermiteLattice(orders, fft_size / hop, spread.taylor(), noise) if taylor else exact
    tx, rx = model.optimise(biorthogonal, starts, seed, progress)
    reached_db = exact.sinr_db(tx, rx)
    if not model.sinr_db(tx, rx) - reached_db < _CREDIBLE_TAYLOR_DB:
        raise InputError(
            "the Taylor approximation breaks down on a channel as dispersive as this; use the "
            "exact SIR"
        )

    def basis(count: int) -> Values:
        return hermite_functions(orders, (np.arange(count) - (count - 1) / 2) / unit)

    whole = np.array([tx, rx]) @ basis(2 * math.ceil(6 * unit))
    needed = max(hop, *(_needed_length(pulse, reached_db) for pulse in whole))
    functions = basis(length or needed)
    if length and length < needed:
        game = PingPong(fft_size, hop, (length, length), channel.clusters(length), noise)
        tx, rx = _refitted(game, functions, delay, np.array([tx, rx][: 1 + biorthogonal]))
    design = {
        "method": "hermite",
        "esn0_db": esn0_db,
        "taylor": taylor,
        "tx_coefficients": tx.tolist(),
        "rx_coefficients": rx.tolist(),
    }
    progress(1)
    return finished(
        PulsePair(tx @ functions, rx @ functions, fft_size, hop, delay), channel, design
    )


def _refitted(
    game: PingPong, functions: Values, delay: int, start: Values
) -> tuple[Values, Values]:
    """The coefficients with the best exact SINR for functions that are sampled and cut short."""

    def cost(tx: Values, rx: Values) -> tuple[float, Values, Values]:
        value, by_tx, by_rx = game.cost(tx @ functions, rx @ functions, delay)
        return value, functions @ by_tx, functions @ by_rx

    return descend(cost, start)


def _spread(channel: Scattering, unit: float, delay: int) -> Spread:
    parts = []
    for cluster in channel.clusters(unit):
        delays = _few_nodes((cluster.delays - delay) / unit, cluster.powers)
        part = Spread.separable(delays, (cluster.shifts * unit, cluster.weights))
        parts.append((part.points, part.weights * cluster.powers.sum()))
    points, weights = (np.concatenate(values) for values in zip(*parts, strict=True))
    return Spread(points, weights)


def _few_nodes(delays: Values, powers: Values) -> tuple[Values, Values]:
    """The Gauss rule for a profile of many paths, which has the same first 27 moments."""
    if len(delays) <= _DELAY_NODES:
        return delays, powers
    basis = np.sqrt(powers / powers.sum())[:, None]
    for _ in range(_DELAY_NODES - 1):
        basis, _ = np.linalg.qr(np.column_stack([basis, delays * basis[:, -1]]))
    nodes, vectors = np.linalg.eigh(basis.T * delays @ basis)
    return nodes, vectors[0] ** 2


def _needed_length(pulse: Taps, sinr_db: float) -> int:
    """Of a symmetric pulse of even length."""
    tails = 2 * np.cumsum(pulse**2) / np.sum(pulse**2)
    cut = np.searchsorted(tails, _TRUNCATION_SHARE / 2 * 10 ** (-max(sinr_db, 10) / 10))
    return len(pulse) - 2 * int(cut)
