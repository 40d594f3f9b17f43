# SPDX-License-Identifier: GPL-3.0-or-later
"""The ping-pong iteration: the best rx for a given tx, then the best tx for that rx.

For a given pulse, the SINR of the other one, x, is x'Sx / (x'Tx - x'Sx). The signal's form S has a
low rank, and the total's form T couples only samples that are whole FFT lengths apart. So a step
of power iteration on T^-1 S costs about as much as filtering x, where a dense eigensolver takes the
cube of its length. Reversing both pulses in time swaps their roles, so one code does both steps.
"""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ...channels.scattering import Cluster
from ..analysis.sinr import ratio_db
from ..prototypes import Taps
from .power_forms import BlockForm, Operator, PowerForms

# Without any noise T can be singular. This much is an SNR of 110 dB.
_LEAST_NOISE = 1e-11
_POWER_STEPS = 2
# It has settled when the last _PATIENCE iterations gained less than this many dB.
_SETTLED_DB = 2e-4
_PATIENCE = 20


class Penalty(Protocol):
    """A quadratic form in tx that counts as interference."""

    def cost(self, tx: Taps) -> float: ...

    def added_to(self, total: BlockForm) -> Operator:
        """Applies the inverse of the sum of the two forms."""


@dataclass(frozen=True, eq=False)
class Trial:
    """A pair of unit-energy pulses on its way to an optimum."""

    tx: Taps
    rx: Taps
    rx_offset: int
    sinr_db: float = -np.inf
    last_tx: Taps | None = None
    streak: int = 0
    """The iterations since the SINR last fell, which set the momentum."""
    settled: bool = False


class PingPong:
    """The iteration for one lattice, channel and two lengths. `noise` is 1 / SNR."""

    def __init__(
        self,
        fft_size: int,
        hop: int,
        lengths: tuple[int, int],
        clusters: list[Cluster],
        noise: float,
    ) -> None:
        self._forms = {n: PowerForms(fft_size, hop, n, clusters) for n in set(lengths)}
        self._noise = max(noise, _LEAST_NOISE)

    def with_best_rx(self, trial: Trial) -> Trial:
        rx, sinr_db = self._improve(trial.tx, trial.rx, trial.rx_offset, self._noise)
        return replace(trial, rx=rx, sinr_db=sinr_db)

    def cost(self, tx: Taps, rx: Taps, offset: int) -> tuple[float, Taps, Taps]:
        """The logarithm of 1 / SINR and its gradients by tx and rx, for other optimisers."""
        value, by_rx = self._cost(tx, rx, offset)
        _, by_tx = self._cost(rx[::-1], tx[::-1], offset + len(rx) - len(tx))
        return value, by_tx[::-1], by_rx

    def iterate(self, trial: Trial, iterations: int, penalty: Penalty | None = None) -> Trial:
        """Goes on until the SINR settles or the iterations are used up. It never falls.

        The plain iteration creeps along plateaus for thousands of steps. Extrapolating tx, as in
        Nesterov's method with restarts, crosses them in tens.
        """
        history = [trial.sinr_db]
        while len(history) <= iterations and not trial.settled:
            better = self._step(trial, penalty)
            if better.sinr_db < trial.sinr_db:
                better = replace(trial, streak=0, settled=trial.streak == 0)
            history.append(better.sinr_db)
            slow = len(history) > _PATIENCE and history[-1] - history[-1 - _PATIENCE] < _SETTLED_DB
            trial = replace(better, settled=better.settled or slow)
        return trial

    def _step(self, trial: Trial, penalty: Penalty | None) -> Trial:
        ahead = trial.tx
        if trial.last_tx is not None:
            ahead = unit(ahead + trial.streak / (trial.streak + 3) * (ahead - trial.last_tx))
        noise = self._noise + (penalty.cost(ahead) if penalty else 0)
        rx, _ = self._improve(ahead, trial.rx, trial.rx_offset, noise)
        mirrored_offset = trial.rx_offset + len(rx) - len(ahead)
        tx, sinr_db = self._improve(rx[::-1], ahead[::-1], mirrored_offset, self._noise, penalty)
        return Trial(tx[::-1], rx, trial.rx_offset, sinr_db, trial.tx, trial.streak + 1)

    def _improve(
        self, known: Taps, guess: Taps, offset: int, noise: float, penalty: Penalty | None = None
    ) -> tuple[Taps, float]:
        """A better pulse than `guess`, and its SINR in dB."""
        signal_form, total = self._forms[len(guess)].given(known, offset)
        total = total.plus_identity(noise)
        solve = penalty.added_to(total) if penalty else total.inverse()
        pulse, image = guess, signal_form(guess)
        for _ in range(_POWER_STEPS):
            pulse = unit(solve(image))
            image = signal_form(pulse)
        everything = pulse @ total(pulse) + (penalty.cost(pulse) if penalty else 0)
        return pulse, ratio_db(float(pulse @ image), float(everything))

    def _cost(self, known: Taps, pulse: Taps, offset: int) -> tuple[float, Taps]:
        signal_form, total = self._forms[len(pulse)].given(known, offset)
        signal = signal_form(pulse)
        rest = total(pulse) - signal + self._noise * (known @ known) * pulse
        gradient = 2 * (rest / (pulse @ rest) - signal / (pulse @ signal))
        return math.log(pulse @ rest / (pulse @ signal)), gradient


def unit(pulse: Taps) -> Taps:
    return np.asarray(pulse / np.linalg.norm(pulse))
