# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulses, as numpy arrays of taps."""

from collections.abc import Callable

from ..settings import suggestion
from .prototypes import Taps, npr1, phydyas

__all__ = ["Taps", "by_name", "names", "npr1", "phydyas"]

_BY_NAME: dict[str, Callable[[int], Taps]] = {"npr1": npr1, "phydyas": phydyas}


def names() -> list[str]:
    return list(_BY_NAME)


def by_name(name: str, fft_size: int) -> Taps:
    if name.lower() not in _BY_NAME:
        raise ValueError(f"there is no pulse '{name}'; {suggestion(name, _BY_NAME)}")
    return _BY_NAME[name.lower()](fft_size)
