# SPDX-License-Identifier: GPL-3.0-or-later
"""The ping-pong iteration: the best rx for a given tx, then the best tx for that rx.

For a given pulse, the SINR of the other one, x, is x'Sx / (x'Tx - x'Sx). The signal's form S has a
low rank, and the total's form T couples only samples that are whole FFT lengths apart. So a step
of power iteration on T^-1 S costs about as much as filtering x, where a dense eigensolver takes the
cube of its length. Reversing both pulses in time swaps their roles, so one code does both steps.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ...channels.scattering import Scattering, Values
from ..analysis.sinr import excerpts, folded_products, ratio_db
from ..prototypes import Taps

# Without any noise T can be singular. This much is an SNR of 110 dB.
_LEAST_NOISE = 1e-11
_MOST_PATH_TAPS = 2**25
_POWER_STEPS = 2
# It has settled when the last _PATIENCE iterations gained less than this many dB.
_SETTLED_DB = 2e-4
_PATIENCE = 20

Operator = Callable[[Taps], Taps]


class Penalty(Protocol):
    """A quadratic form in tx that counts as interference."""

    def cost(self, tx: Taps) -> float: ...

    def added_to(self, total: "BlockForm") -> Operator:
        """Applies the inverse of the sum of the two forms."""


@dataclass(frozen=True, eq=False)
class BlockForm:
    """A symmetric matrix as [fft_size, laps, laps]: block q couples the samples q + i fft_size."""

    blocks: Values

    def plus_identity(self, weight: float) -> "BlockForm":
        return BlockForm(self.blocks + weight * np.eye(self.blocks.shape[1]))

    def inverse(self) -> "BlockForm":
        return BlockForm(np.linalg.inv(self.blocks))

    def __call__(self, values: Values) -> Values:
        """The matrix times a vector, or times each column of a matrix."""
        size, laps, _ = self.blocks.shape
        padded = np.zeros((laps * size, *values.shape[1:]))
        padded[: len(values)] = values
        product = self.blocks @ padded.reshape(laps, size, -1).transpose(1, 0, 2)
        return np.asarray(product.transpose(1, 0, 2).reshape(padded.shape)[: len(values)])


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


class _Side:
    """Improves the pulse of one length, against a pulse that is known."""

    def __init__(self, fft_size: int, hop: int, length: int, channel: Scattering) -> None:
        self._fft_size, self._hop, self._length = fft_size, hop, length
        laps = np.arange(-(-length // fft_size))
        self._clusters = [cluster.on_whole_samples() for cluster in channel.clusters(length)]
        self._factors = [cluster.factors(length) for cluster in self._clusters]
        self._delays = [cluster.delays.astype(np.int64) for cluster in self._clusters]
        self._transfer = sum(
            np.outer(
                fft_size * cluster.correlation(laps * fft_size),
                np.fft.rfft(np.bincount(delays % hop, cluster.powers, hop)),
            )
            for cluster, delays in zip(self._clusters, self._delays, strict=True)
        )
        samples = np.add.outer(np.arange(fft_size), fft_size * laps)
        earlier = np.minimum(samples[:, :, None], samples[:, None, :])
        later = np.maximum(samples[:, :, None], samples[:, None, :])
        lags = (later - earlier) // fft_size
        # Places in the table of total_form. Samples beyond the pulse get the identity matrix.
        beyond = len(laps) * hop + (lags == 0)
        self._places = np.where(later < length, lags * hop + earlier % hop, beyond)

    def total_form(self, known: Taps, offset: int) -> BlockForm:
        laps = self._places.shape[1]
        products = folded_products(known, self._fft_size, self._hop, laps)
        table = np.fft.irfft(np.fft.rfft(products) * self._transfer, self._hop)
        return BlockForm(np.append(np.roll(table, -offset, axis=1), (0, 1))[self._places])

    def signal_form(self, known: Taps, offset: int) -> Operator:
        paths = [excerpts(known, offset - delays, self._length) for delays in self._delays]
        parts = list(zip(paths, self._factors, self._clusters, strict=True))

        def apply(pulse: Taps) -> Taps:
            result = np.zeros(self._length)
            for copies, factors, cluster in parts:
                gains = (factors * pulse) @ copies.T * cluster.powers
                result += np.einsum("jk,jk->k", factors, gains @ copies)
            return result

        return apply

    def cost(self, known: Taps, pulse: Taps, offset: int, noise: float) -> tuple[float, Taps]:
        """The logarithm of 1 / SINR, and its gradient by `pulse`."""
        signal = self.signal_form(known, offset)(pulse)
        rest = self.total_form(known, offset)(pulse) - signal + noise * (known @ known) * pulse
        gradient = 2 * (rest / (pulse @ rest) - signal / (pulse @ signal))
        return math.log(pulse @ rest / (pulse @ signal)), gradient

    def improve(
        self, known: Taps, guess: Taps, offset: int, noise: float, penalty: Penalty | None = None
    ) -> tuple[Taps, float]:
        """A better pulse than `guess`, and its SINR in dB."""
        total = self.total_form(known, offset).plus_identity(noise)
        solve = penalty.added_to(total) if penalty else total.inverse()
        signal_form = self.signal_form(known, offset)
        pulse, image = guess, signal_form(guess)
        for _ in range(_POWER_STEPS):
            pulse = unit(solve(image))
            image = signal_form(pulse)
        everything = pulse @ total(pulse) + (penalty.cost(pulse) if penalty else 0)
        return pulse, ratio_db(float(pulse @ image), float(everything))


class PingPong:
    """The iteration for one lattice, channel and two lengths. `noise` is 1 / SNR."""

    def __init__(
        self, fft_size: int, hop: int, lengths: tuple[int, int], channel: Scattering, noise: float
    ) -> None:
        if len(channel.delays) > (most := _MOST_PATH_TAPS // max(lengths)):
            raise ValueError(
                f"the channel has {len(channel.delays)} paths, but must have at most {most} for "
                f"pulses of {max(lengths)} taps"
            )
        self._tx_side = _Side(fft_size, hop, lengths[0], channel)
        same = lengths[0] == lengths[1]
        self._rx_side = self._tx_side if same else _Side(fft_size, hop, lengths[1], channel)
        self._noise = max(noise, _LEAST_NOISE)

    def with_best_rx(self, trial: Trial) -> Trial:
        rx, sinr_db = self._rx_side.improve(trial.tx, trial.rx, trial.rx_offset, self._noise)
        return replace(trial, rx=rx, sinr_db=sinr_db)

    def cost(self, tx: Taps, rx: Taps, offset: int) -> tuple[float, Taps, Taps]:
        """The logarithm of 1 / SINR and its gradients by tx and rx, for other optimisers."""
        value, by_rx = self._rx_side.cost(tx, rx, offset, self._noise)
        _, by_tx = self._tx_side.cost(rx[::-1], tx[::-1], offset + len(rx) - len(tx), self._noise)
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
        rx, _ = self._rx_side.improve(ahead, trial.rx, trial.rx_offset, noise)
        mirrored_offset = trial.rx_offset + len(rx) - len(ahead)
        tx, sinr_db = self._tx_side.improve(
            rx[::-1], ahead[::-1], mirrored_offset, self._noise, penalty
        )
        return Trial(tx[::-1], rx, trial.rx_offset, sinr_db, trial.tx, trial.streak + 1)


def unit(pulse: Taps) -> Taps:
    return np.asarray(pulse / np.linalg.norm(pulse))
