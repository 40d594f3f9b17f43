# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio's gain, as one number or stage by stage. All values are in dB."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..inputs.errors import InputError

AUTOMATIC_GAIN = "auto"
# The stage that is a HackRF's power amplifier on the way out, and easily burnt on the way in.
AMPLIFIER = "AMP"
_DECIBELS = r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(?:dB)?\s*"

Gain = float | str | Mapping[str, float] | None


@dataclass(frozen=True)
class Stage:
    low: float
    high: float
    step: float = 0
    """0 if it takes any value."""

    def rounded_down(self, gain: float) -> float:
        if not self.step:
            return gain
        return self.low + self.step * math.floor((gain - self.low) / self.step + 1e-9)


def parse_gain(text: str) -> float | str | dict[str, float]:
    """A number, "auto", or stages such as "LNA=24,VGA=20"."""
    if text.strip().lower() == AUTOMATIC_GAIN:
        return AUTOMATIC_GAIN
    if number := re.fullmatch(_DECIBELS, text, re.I):
        return float(number[1])
    stages: dict[str, float] = {}
    for part in re.split(r"[,;]", text.strip(" ,;")):
        named = re.fullmatch(rf"\s*(\w+)\s*={_DECIBELS}", part, re.I)
        if not named or named[1].upper() in map(str.upper, stages):
            raise InputError(
                f"gain is {text!r}, but needs a number of dB, auto, or stages named once each, "
                "as in LNA=24,VGA=20"
            )
        stages[named[1]] = float(named[2])
    return stages


def spread(gain: float, stages: Mapping[str, Stage]) -> dict[str, float]:
    """Values that the stages really have, with the amplifier on only if the others fall short."""
    others = dict(stages)
    amplifier = others.pop(AMPLIFIER)
    is_needed = gain > sum(stage.high for stage in others.values())
    values = {AMPLIFIER: amplifier.high if is_needed else amplifier.low}
    # The finest stage comes last, and makes up for the rounding of the others.
    for name in sorted(others, key=lambda name: -others[name].step):
        stage = others.pop(name)
        rest = gain - sum(values.values())
        later = sum(each.high for each in others.values())
        share = rest * stage.high / (stage.high + later) + (stage.step / 2 if others else 0)
        values[name] = stage.rounded_down(min(max(share, stage.low), stage.high))
    return values
