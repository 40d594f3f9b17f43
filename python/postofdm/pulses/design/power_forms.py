# SPDX-License-Identifier: GPL-3.0-or-later
"""The signal's power and the total power as quadratic forms in one pulse, given the other."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...channels.scattering import Cluster, Values
from ..analysis.sinr import SINC_REACH, advanced, excerpts, folded_products
from ..prototypes import Taps

Operator = Callable[[Taps], Taps]

# Delays are rounded to this share of a sample, so that many paths share one interpolation.
_FRACTIONS = 16
# From this many paths on, a correlation by FFT is faster than one for each path.
_MANY_PATHS = 64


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


class _Paths:
    """The paths of a cluster that are the same fraction of a sample short of a whole delay."""

    def __init__(self, fraction: float, delays: Values, powers: Values, factors: Values) -> None:
        self.fraction = fraction
        self.delays = np.ceil(delays).astype(np.int64) - SINC_REACH
        self.powers, self._factors = powers, factors

    def signal_form(self, known: Taps, offset: int) -> Operator:
        """`known` is already advanced by the fraction."""
        factors, length = self._factors, self._factors.shape[1]
        if len(self.delays) < _MANY_PATHS or np.ptp(self.delays) > length:
            copies = excerpts(known, offset - self.delays, length)
            return lambda pulse: np.einsum(
                "jk,jk->k", factors, (factors * pulse) @ copies.T * self.powers @ copies
            )
        from scipy import fft

        profile = np.bincount(self.delays.max() - self.delays, self.powers)
        size = fft.next_fast_len(length + len(profile), real=True)
        spectrum = fft.rfft(excerpts(known, offset - self.delays.max(keepdims=True), size))

        def correlated(rows: Values) -> Values:
            return np.asarray(fft.irfft(spectrum * fft.rfft(rows, size).conj(), size))

        def apply(pulse: Taps) -> Taps:
            gains = correlated(factors * pulse)[:, : len(profile)] * profile
            return np.asarray(np.einsum("jk,jk->k", factors, correlated(gains)[:, :length]))

        return apply


class PowerForms:
    """The forms in a receive pulse of `length` taps, on one lattice and channel."""

    def __init__(self, fft_size: int, hop: int, length: int, clusters: list[Cluster]) -> None:
        self._fft_size, self._hop = fft_size, hop
        laps = np.arange(-(-length // fft_size))
        self._paths: list[_Paths] = []
        transfers = []
        for cluster in clusters:
            for paths in _grouped(cluster, length):
                profile = np.bincount(paths.delays % hop, paths.powers, hop)
                fading = fft_size * cluster.correlation(laps * fft_size)
                transfers.append(np.outer(fading, np.fft.rfft(profile)))
                self._paths.append(paths)
        self._transfers = np.array(transfers)

        samples = np.add.outer(np.arange(fft_size), fft_size * laps)
        earlier = np.minimum(samples[:, :, None], samples[:, None, :])
        later = np.maximum(samples[:, :, None], samples[:, None, :])
        lags = (later - earlier) // fft_size
        # Places in the table of `given`. Samples beyond the pulse get the identity matrix.
        beyond = len(laps) * hop + (lags == 0)
        self._places = np.where(later < length, lags * hop + earlier % hop, beyond)

    def given(self, tx: Taps, offset: int) -> tuple[Operator, BlockForm]:
        """The signal's form and the total's."""
        arriving = np.array([advanced(tx, paths.fraction) for paths in self._paths])
        parts = [
            p.signal_form(pulse, offset) for p, pulse in zip(self._paths, arriving, strict=True)
        ]
        products = folded_products(arriving, self._fft_size, self._hop, self._places.shape[1])
        table = np.fft.irfft(np.sum(np.fft.rfft(products) * self._transfers, axis=0), self._hop)
        total = BlockForm(np.append(np.roll(table, -offset, axis=1), (0, 1))[self._places])
        return lambda pulse: np.sum([part(pulse) for part in parts], axis=0), total


def _grouped(cluster: Cluster, length: int) -> list[_Paths]:
    delays = np.round(cluster.delays * _FRACTIONS) / _FRACTIONS
    fractions, factors = np.ceil(delays) - delays, cluster.factors(length)
    return [
        _Paths(each, delays[fractions == each], cluster.powers[fractions == each], factors)
        for each in np.unique(fractions)
    ]
