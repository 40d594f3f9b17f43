# SPDX-License-Identifier: GPL-3.0-or-later
"""Arguments that a careless caller might give, and what may come of them."""

import math
import resource
from contextlib import contextmanager, suppress

import numpy as np
import pytest

WHOLE_NUMBERS = [-(2**62), -1, 0, 1, 3, 2**31 - 1, 2**32 + 1, 2**62]
NUMBERS = [math.nan, math.inf, -math.inf, -1e300, -1.0, 0.0, 1e-300, 1e30, 1e300]


def odd_values(sound):
    """Values of the same Python type that are out of range, empty or misshapen."""
    if isinstance(sound, np.ndarray):
        shapes = [sound[:0], sound[..., :0], sound[..., :-1], sound[None], sound.T, sound.flat[0]]
        spoilt = [np.full(sound.shape, value) for value in (math.nan, math.inf, 3e38, 0, -1)]
        return [*shapes, *spoilt, sound.astype(str), sound + 1j, [[1], [1, 2]]]
    if isinstance(sound, list):
        numbers = [[-(2**31)], [2**31 - 1], [0]] if isinstance(sound[0], int) else []
        return [[], sound * 2, *numbers]
    return {int: WHOLE_NUMBERS, float: NUMBERS, str: ["", "1,/", "\0é"], bytes: [b""]}.get(
        type(sound), []
    )


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


@contextmanager
def works_or_refuses(what):
    before = peak_megabytes()
    try:
        with suppress(ValueError):
            yield
    except Exception as error:
        pytest.fail(f"{what}: {type(error).__name__}: {error!s:.200}", pytrace=False)
    assert peak_megabytes() - before < 500, what
