# SPDX-License-Identifier: GPL-3.0-or-later
"""The constellations of ATSC 3.0 and DVB-T2."""

import numpy as np
from numpy.typing import NDArray

from ..bindings.broadcast import atsc3_points, dvbt2_points
from ..inputs.errors import InputError


def atsc3(points: int, rate: int | str) -> NDArray[np.complex64]:
    """The 4, 16, 64, 256, 1024 or 4096 points of ATSC A/322 for a `rate` of 2 to 13 fifteenths.

    They are the standard's four-decimal values, so their mean power is within 0.001 of 1.
    """
    return atsc3_points(whole("points", points), fifteenths(rate))


def dvbt2(points: int, rotated: bool = False) -> NDArray[np.complex64]:
    """Square QAM of 4, 16, 64 or 256 points with the labels of ETSI EN 302 755.

    If `rotated`, it is turned by 29, 16.8, 8.6 or atan(1/16) = 3.58 degrees.
    """
    return dvbt2_points(whole("points", points), bool(rotated))


def fifteenths(rate: int | str) -> int:
    """10 for 10 or "10/15"."""
    text = str(rate).removesuffix("/15")
    if text not in map(str, range(2, 14)):
        raise InputError(f"rate is {rate!r}, but must be from 2 to 13, in fifteenths")
    return int(text)


def whole(name: str, value: object) -> int:
    if not (isinstance(value, int | np.integer) and 0 < value < 2**31):
        raise InputError(f"{name} is {value!r}, but must be a positive whole number")
    return int(value)
