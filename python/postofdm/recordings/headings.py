# SPDX-License-Identifier: GPL-3.0-or-later
"""What people and instruments call I, Q and the sample rate, in headings and as variables."""

import re

from .contents import stated_rate

# XDelta is the sample period in the files of Keysight's and Tektronix's analysers.
RATE_NAME = re.compile(
    r"(?:f_?s|samp(?:le|ling)?[ _]?(?:rate|freq(?:uency)?))(?:_?hz)?|xdelta", re.IGNORECASE
)
_PARTS = (
    {"i", "re", "real", "inphase"},
    {"q", "im", "imag", "imaginary", "quadrature"},
)


def rate_from(name: str, value: float) -> float | None:
    """The sample rate that a value under one of RATE_NAME stands for."""
    if name.lower() == "xdelta" and value > 0:
        value = float(f"{1 / value:.7g}")
    return stated_rate(value)


def part_named(name: str) -> tuple[str, int] | None:
    """For a name such as rx_I or Q1: what is left without the part, and 0 for I or 1 for Q."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name[:200]).lower()
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"\bin.phase", "inphase", spaced))
    found = [part for part, names in enumerate(_PARTS) if names & set(words)]
    if len(found) != 1:
        return None
    return " ".join(word for word in words if word not in _PARTS[found[0]]), found[0]
