# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever a block is given, it works or raises ValueError, quickly and in little memory."""

import re

import numpy as np
import pytest
from gnuradio import postofdm
from grc_helpers import BLOCK_IDS, arguments_of
from odd_values import odd_values, works_or_refuses

# The radios' tests try their parameters, on devices of their own.
NAMES = [name.removeprefix("postofdm_") for name in BLOCK_IDS if "radio" not in name]

pytestmark = pytest.mark.filterwarnings("ignore:.*encountered in cast")


def odd_values_of(key, sound):
    """GRC writes a whole number where any number will do, and a list for an array."""
    if isinstance(sound, list) and not isinstance(sound[0], str):
        return odd_values(np.array(sound, float))
    is_real = type(sound) is int and re.search("noise_var|_rate|_db|phase|ppm|smoothness", key)
    return odd_values(float(sound) if is_real else sound)


@pytest.mark.parametrize("name", NAMES)
def test_odd_parameters_and_settings(name, tmp_path):
    kind, arguments = getattr(postofdm, name), arguments_of(f"postofdm_{name}", tmp_path)
    block = kind(**arguments)
    for key, sound in arguments.items():
        for value in odd_values_of(key, sound):
            with works_or_refuses(f"{key}={value!r:.60}"):
                kind(**arguments | {key: value})
            if key == "fft_size" and "carriers" in arguments:
                with works_or_refuses(f"all carriers of {value}"):
                    kind(**arguments | {key: value, "carriers": None})
            if hasattr(block, f"set_{key}"):
                with works_or_refuses(f"set_{key}({value!r:.60})"):
                    getattr(block, f"set_{key}")(value)
    if hasattr(block, "set_response"):
        for value in odd_values(np.ones(block.response_size(), np.complex64)):
            with works_or_refuses(f"set_response({value!r:.60})"):
                block.set_response(value)
