# SPDX-License-Identifier: GPL-3.0-or-later
"""The checks of a pulse's parameters."""

from numbers import Real

from ..inputs.errors import InputError

LARGEST_FFT_SIZE = 2**17
LARGEST_OVERLAP = 32


def checked_number(name: str, value: float, low: float, high: float) -> float:
    if not (isinstance(value, Real) and low <= float(value) <= high):
        raise InputError(
            f"{name} is {value!r}, but must be a number from {low:g} to {high:g}", name
        )
    return float(value)


def checked_count(name: str, value: float, low: int, high: int) -> int:
    if not (isinstance(value, Real) and low <= float(value) <= high and float(value) % 1 == 0):
        raise InputError(
            f"{name} is {value!r}, but must be a whole number from {low} to {high}", name
        )
    return int(value)


def checked_size(fft_size: int) -> int:
    return checked_count("fft_size", fft_size, 4, LARGEST_FFT_SIZE)
