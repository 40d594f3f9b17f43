# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures of pulses that need no channel."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...channels.scattering import Values
from ...inputs.carriers import CarrierSpec, parse
from ...inputs.errors import InputError
from ..limits import checked_count, checked_number
from ..pair import PulsePair
from ..prototypes import Taps
from .sinr import excerpts


def localisation(pulse: ArrayLike) -> float:
    """Doroslovački's time-frequency localisation, from 0 to 1 for a binomial or a Gaussian."""
    return math.exp(log_localisation(np.asarray(pulse, float))[0])


def log_localisation(pulse: Taps) -> tuple[float, Taps]:
    """The logarithm of the localisation, and its gradient.

    With s and d the sums and differences of neighbouring taps, the localisation is
    sum p^2 / sqrt(sum (n - centre)^2 s^2 * sum d^2).
    """
    padded = np.pad(pulse, 1)
    sums, steps = padded[1:] + padded[:-1], np.diff(padded)
    places = np.arange(len(sums))
    moments = (places - places @ sums**2 / (sums @ sums)) ** 2 * sums
    energy, in_time, in_frequency = pulse @ pulse, moments @ sums, steps @ steps
    gradient = 2 * pulse / energy - (moments[1:] + moments[:-1]) / in_time
    gradient += np.diff(steps) / in_frequency
    return math.log(energy) - math.log(in_time * in_frequency) / 2, gradient


def ambiguity(pair: PulsePair, delays: ArrayLike, frequencies: ArrayLike) -> NDArray[np.complex128]:
    """[delay, frequency]: the sum of rx[k] tx[k + rx_offset - delay] exp(2 pi i frequency k).

    Both pulses are scaled to unit energy. Delays are whole samples, and frequencies are in cycles
    per sample.
    """
    late = np.atleast_1d(delays)
    if np.any(late % 1):
        raise InputError("delays must be whole samples")
    rx = pair.rx / math.sqrt(np.sum(pair.tx**2) * np.sum(pair.rx**2))
    products = excerpts(pair.tx, pair.rx_offset - late.astype(np.int64), len(rx)) * rx
    angles = 2 * np.pi * np.outer(np.arange(len(rx)), np.asarray(frequencies))
    return np.asarray(products @ np.cos(angles) + 1j * (products @ np.sin(angles)))


def spectrum_db(
    pair: PulsePair, carriers: CarrierSpec = (0,), fineness: int = 16
) -> tuple[Values, Values]:
    """Frequencies in carrier spacings, and the density that independent cells on `carriers` give.

    0 dB is the mean density inside a wide band. There are `fineness` values to a spacing.
    """
    size = pair.fft_size * checked_count("fineness", fineness, 1, 256)
    periodic = np.pad(pair.tx, (0, -len(pair.tx) % size)).reshape(-1, size).sum(axis=0)
    one = np.abs(np.fft.fft(periodic)) ** 2 / (pair.fft_size * np.sum(pair.tx**2))
    comb = np.zeros(size)
    comb[np.array(parse(carriers, pair.fft_size)) * fineness] = 1
    density = np.fft.irfft(np.fft.rfft(one) * np.fft.rfft(comb), size)
    frequencies = np.fft.fftfreq(size, 1 / pair.fft_size)
    levels = 10 * np.log10(np.maximum(density, 1e-15))
    return np.fft.fftshift(frequencies), np.fft.fftshift(levels)


def leakage_db(pair: PulsePair, beyond: float = 10) -> float:
    """The share of tx's energy that lies more than `beyond` carrier spacings above its centre.

    That is also the mean density so far beyond the edge of a wide band, over the density inside.
    """
    edge = checked_number("beyond", beyond, 0, pair.fft_size / 2) / pair.fft_size
    length = len(pair.tx)
    products = np.fft.irfft(np.abs(np.fft.rfft(pair.tx, 2 * length)) ** 2)[:length]
    inside = 2 * edge * (2 * products @ np.sinc(2 * edge * np.arange(length)) - products[0])
    return 10 * math.log10(max((1 - inside / products[0]) / 2, 1e-14))


def reconstruction_error(pair: PulsePair) -> float:
    """The largest error in the conditions for perfect reconstruction over a perfect channel.

    For each k below fft_size and each row s, the sum over v of rx[k + v fft_size] times the tap of
    row s that it meets must be 1 for s = 0, and else 0, after scaling to unit gain.
    """
    rx = np.pad(pair.rx, (0, -len(pair.rx) % pair.fft_size))
    reach = (len(pair.tx) + len(rx) + abs(pair.rx_offset)) // pair.hop
    starts = pair.rx_offset + pair.hop * np.arange(-reach, reach + 1)
    sums = (excerpts(pair.tx, starts, len(rx)) * rx).reshape(len(starts), -1, pair.fft_size).sum(1)
    gain = sums[reach].mean()
    sums[reach] -= gain
    return float(np.abs(sums).max() / abs(gain)) if gain else math.inf
