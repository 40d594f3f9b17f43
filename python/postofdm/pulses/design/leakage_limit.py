# SPDX-License-Identifier: GPL-3.0-or-later
"""A limit on the out-of-band power of POPS, whose optimum can leak more than OFDM."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...channels.scattering import Values
from ...inputs.errors import InputError
from ..prototypes import Taps
from .ping_pong import PingPong, Trial
from .power_forms import BlockForm, Operator

_MOST_ROUNDS = 30
_ROUND_ITERATIONS = 12
# A leakage at most this far below the limit is taken as on it.
_CLOSE_DB = 0.1
_HEAVIEST_WEIGHT = 1e8


@dataclass(frozen=True, eq=False)
class _Leakage:
    """`weight` times the share of a pulse's energy above the edge, which is (1 - |V'x|^2) / 2.

    The columns of V are the few sequences that have any energy inside the edges.
    """

    inside: Values
    weight: float

    def cost(self, tx: Taps) -> float:
        return self.weight * max(float(tx @ tx - np.sum((tx @ self.inside) ** 2)), 1e-16) / 2

    def added_to(self, total: BlockForm) -> Operator:
        # Woodbury's identity keeps the blocks: the penalty is the identity less a low rank.
        inverse = total.plus_identity(self.weight / 2).inverse()
        images = inverse(self.inside)
        core = np.eye(images.shape[1]) * 2 / self.weight - self.inside.T @ images
        return lambda values: inverse(values) + images @ np.linalg.solve(core, values @ images)


class LeakageLimit:
    """Holds tx's leakage `beyond` carrier spacings to `limit_db`, by the weight of a penalty."""

    def __init__(self, fft_size: int, length: int, limit_db: float, beyond: float) -> None:
        from scipy.signal import windows

        width = beyond * length / fft_size
        count = min(length, math.ceil(2 * width + 4 * math.log(width + 2) + 10))
        sequences, shares = windows.dpss(length, width, count, norm=2, return_ratios=True)
        self._inside = sequences.T * np.sqrt(np.clip(shares, 0, 1))
        self._limit_db = limit_db
        self._unreachable = InputError(
            f"no pulse of {length} taps was found that leaks at most {limit_db:g} dB beyond "
            f"{beyond:g} carriers; allow more leakage, a wider margin or a longer pulse"
        )
        if self.excess_db(sequences[0]) > 0:
            raise self._unreachable

    def excess_db(self, tx: Taps) -> float:
        return 10 * math.log10(_Leakage(self._inside, 1).cost(tx)) - self._limit_db

    def impose(self, game: PingPong, trial: Trial, report: Callable[[float], None]) -> Trial:
        """The best pair within the limit that is found from `trial` on."""
        interference = 10 ** (-trial.sinr_db / 10)
        weight = 0.1 * interference / 10 ** (self._limit_db / 10)
        best = None
        for done in range(_MOST_ROUNDS):
            report(done / _MOST_ROUNDS)
            weight = min(max(weight, 1e-9), _HEAVIEST_WEIGHT)
            # The SINR under the old weight is no measure for the new one.
            trial = Trial(trial.tx, trial.rx, trial.rx_offset, -np.inf, trial.last_tx, trial.streak)
            trial = game.iterate(trial, _ROUND_ITERATIONS, _Leakage(self._inside, weight))
            excess_db = self.excess_db(trial.tx)
            if excess_db <= 0:
                found = game.with_best_rx(trial)
                gain_db = found.sinr_db - (best.sinr_db if best else -np.inf)
                best = found if gain_db > 0 or best is None else best
                if excess_db > -_CLOSE_DB and abs(gain_db) < 2e-3:
                    break
            weight *= 10 ** (np.clip(excess_db + _CLOSE_DB / 2, -15, 15) / 15)
        for _ in range(_MOST_ROUNDS):
            if best is not None:
                return best
            weight = min(1.5 * weight, _HEAVIEST_WEIGHT)
            fresh = Trial(trial.tx, trial.rx, trial.rx_offset)
            trial = game.iterate(fresh, _ROUND_ITERATIONS, _Leakage(self._inside, weight))
            best = game.with_best_rx(trial) if self.excess_db(trial.tx) <= 0 else None
        raise self._unreachable
