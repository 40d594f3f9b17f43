# SPDX-License-Identifier: GPL-3.0-or-later
"""The fast UF-OFDM transmitter: that it is exact, and what its paper says that it saves."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import kernel, pulses
from . import Chart, Experiment, Figure, target

Values = NDArray[np.complexfloating[Any, Any]]

FFT_SIZE = 1024
FILTER_LENGTH = 73
# The number of subbands and their size.
CONFIGURATIONS = {
    "A": (1, 16),
    "B": (1, 64),
    "C": (37, 16),
    "D": (9, 64),
    "E": (50, 12),
    "F": (12, 48),
}
LARGEST_ERROR_DB = -100
_OPERATIONS = Chart("Real operations for a symbol", "", "More (%)")
_ERRORS = Chart("Error against the definition", "Configuration", "Error (dB)")


class Case(NamedTuple):
    """The arguments of `kernel.ufofdm_modulator`."""

    fft_size: int
    subband_size: int
    subbands: Sequence[int]
    taps: pulses.Taps
    shift: int = 0


def subband_by_subband(case: Case, x: Values) -> Values:
    """The definition: an inverse FFT and a convolution for each subband of each symbol."""
    size, width = case.fft_size, case.subband_size
    lags = np.arange(len(case.taps))
    symbols = np.zeros((len(x), size + len(lags) - 1), complex)
    for index, subband in enumerate(case.subbands):
        first = subband * width + case.shift
        bins = np.zeros((len(x), size), complex)
        bins[:, (first + np.arange(width)) % size] = x[:, index * width : (index + 1) * width]
        taps = case.taps * np.exp(2j * np.pi * (first + width // 2) * lags / size)
        symbols += [np.convolve(row, taps) for row in size * np.fft.ifft(bins)]
    return symbols.ravel()


def _error_db(found: Values, wanted: Values) -> float:
    return float(20 * np.log10(np.linalg.norm(found - wanted) / np.linalg.norm(wanted)))


def _cells(rng: np.random.Generator, case: Case) -> Values:
    return rng.standard_normal((3, 2 * len(case.subbands) * case.subband_size)).view(complex)


def _modulator_error_db(rng: np.random.Generator, case: Case) -> float:
    x = _cells(rng, case)
    return _error_db(kernel.ufofdm_modulator(*case).modulate(x), subband_by_subband(case, x))


def _random_case(rng: np.random.Generator, largest_size: int) -> Case:
    size = int(rng.integers(8, largest_size + 1))
    width = int(rng.integers(1, min(size // 2, 64) + 1))
    room = size // width
    subbands = rng.permutation(room)[: rng.integers(1, room + 1)] - rng.integers(room)
    taps = rng.standard_normal(rng.integers(1, size // 2))
    return Case(size, width, subbands.tolist(), taps, int(rng.integers(-size, size)))


def _exactness(quick: bool) -> Iterator[Figure]:
    def figure(label: str, error_db: float) -> Figure:
        return target(label, "at most", LARGEST_ERROR_DB, error_db, "dB")

    rng = np.random.default_rng(1)
    taps = pulses.dolph_chebyshev(FILTER_LENGTH)
    for name, (count, width) in CONFIGURATIONS.items():
        case = Case(FFT_SIZE, width, range(count), taps)
        sent = figure(f"error in {name}, {count} x {width}", _modulator_error_db(rng, case))
        yield sent.on(_ERRORS, "modulator", name)
        x = _cells(rng, case)
        heard = kernel.ufofdm_demodulator(*case).demodulate(subband_by_subband(case, x))
        yield figure(f"the receiver's error in {name}", _error_db(heard, x)).on(
            _ERRORS, "receiver", name
        )
    cases, largest_size = (12, 100) if quick else (100, 1200)
    worst = max(_modulator_error_db(rng, _random_case(rng, largest_size)) for _ in range(cases))
    yield figure(f"worst of {cases} random sizes, shifts, allocations and filters", worst)


def _fft_cost(size: int) -> NDArray[np.float64]:
    """Real multiplications and additions of a split-radix FFT."""
    return np.asarray(np.array([1, 3]) * size * math.log2(size) - 3 * size + 4)


def _fast_cost(width: int, with_sums: bool = False) -> NDArray[np.float64]:
    """Of the transforms and products that the modulator plans, with 3 of each for a product.

    The paper's count leaves out the sums of the prefix.
    """
    modulator = kernel.ufofdm_modulator(FFT_SIZE, width, 1, pulses.dolph_chebyshev(FILTER_LENGTH))
    transforms = sum(count * _fft_cost(size) for size, count in modulator.transforms)
    ramp = modulator.row_hop - FFT_SIZE
    sums = ramp + with_sums * (modulator.prefix_products - ramp)
    products = modulator.core_products + modulator.prefix_products
    return np.asarray(transforms + 3 * products + np.array([0, 2 * sums]))


def _approximation_cost(count: int, small_size: int) -> NDArray[np.float64]:
    """The earlier transmitter, which filters each subband approximately, in frequency."""
    per_subband = _fft_cost(small_size) + _fft_cost(2 * small_size) + 6 * small_size
    overlaps = np.array([0, 4 * (count - 1) * small_size])
    return np.asarray(count * per_subband + _fft_cost(2 * FFT_SIZE) + overlaps)


def _operations(quick: bool) -> Iterator[Figure]:
    narrow, wide, ofdm = _fast_cost(16), _fast_cost(64), _fft_cost(FFT_SIZE)
    for label, ratios, claims in (
        ("A, against OFDM", narrow / ofdm, (53, 14)),
        ("A, against the approximation", narrow / _approximation_cost(1, 64), (-37, -51)),
        ("B, against the approximation", wide / _approximation_cost(1, 128), (13, -40)),
        ("C, the approximation against it", _approximation_cost(37, 64) / narrow, (418, 551)),
    ):
        for kind, ratio, claim in zip(
            ("multiplications", "additions"), ratios, claims, strict=True
        ):
            # The paper counts one more sample in the prefix, which is worth up to 1%.
            ours, tolerance = float(100 * (ratio - 1)), 0.015 * (100 + claim)
            figure = Figure(f"{label}: {kind}", claim, ours, "% more", tolerance)
            yield figure.on(_OPERATIONS, kind, label)
    additions = _fast_cost(16, with_sums=True)[1]
    label = "A, against OFDM: additions, with the prefix's sums"
    yield Figure(label, 14, float(100 * (additions / ofdm[1] - 1)), "% more", 1, required=False)


EXPERIMENTS = [
    Experiment("ufofdm-exact", "UF-OFDM against its subband-by-subband definition", _exactness),
    Experiment(
        "ufofdm-operations",
        "the fast UF-OFDM transmitter's real operations, counted for split-radix FFTs",
        _operations,
    ),
]
