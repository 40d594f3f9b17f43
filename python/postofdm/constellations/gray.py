# SPDX-License-Identifier: GPL-3.0-or-later
"""BPSK and square QAM with the Gray labels of IEEE 802.11."""

import numpy as np
from numpy.typing import NDArray

from ..bindings.mapping import named_points
from ..inputs.errors import InputError

_QAM_NAMES = {4: "qpsk", 16: "16qam", 64: "64qam", 256: "256qam"}


def names() -> list[str]:
    return ["bpsk", *_QAM_NAMES.values()]


def by_name(name: str) -> NDArray[np.complex64]:
    """The points of "bpsk", "qpsk", "16qam", "64qam" or "256qam"."""
    return named_points(str(name))


def bpsk() -> NDArray[np.complex64]:
    """-1 for bit 0 and +1 for bit 1."""
    return by_name("bpsk")


def qam(points: int) -> NDArray[np.complex64]:
    """Square QAM with 4, 16, 64 or 256 points.

    The first half of a label selects the real part and the second half the imaginary part. Each is
    the reflected Gray code of the level, counted from the most negative.
    """
    if points not in _QAM_NAMES:
        raise InputError(f"points is {points!r}, but must be 4, 16, 64 or 256")
    return by_name(_QAM_NAMES[points])
