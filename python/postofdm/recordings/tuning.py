# SPDX-License-Identifier: GPL-3.0-or-later
"""What stands between a recording's numbers and the signal that a receiver expects."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import blocks
from numpy.typing import NDArray

from ..profiles import Profile
from ..radio import resampling
from .sample_formats import SampleFormat


@dataclass(frozen=True)
class Tuning:
    """A channel is picked, and then the steps apply in the order of the fields.

    With an `offset`, the source also removes whatever DC is left.
    """

    sample_format: SampleFormat
    dc: complex = 0
    scale: float = 1.0
    swap_iq: bool = False
    offset: float = 0.0
    """The signal's centre less the recording's, in hertz."""
    sample_rate: float | None = None
    """The recording's. None stands for that of the profile."""
    channels: int = 1
    channel: int = 0

    @property
    def frame_bytes(self) -> int:
        return self.channels * self.sample_format.sample_bytes

    def frames(self, data: bytes | memoryview) -> NDArray[np.complexfloating[Any, Any]]:
        """The samples as they are stored, with a column for each channel."""
        return self.sample_format.decode(data).reshape(-1, self.channels)

    def samples(self, data: bytes | memoryview) -> NDArray[np.complexfloating[Any, Any]]:
        """The steps up to `swap_iq`. A swap is a conjugation, but for a constant phase."""
        samples = self.frames(data)[:, self.channel]
        if self.dc or self.scale != 1:
            samples = (samples.astype(complex) - self.dc) * self.scale
        return samples.conj() if self.swap_iq else samples

    def rate(self, profile: Profile) -> float:
        return self.sample_rate or profile.sample_rate

    def converters(self, profile: Profile) -> list[Any]:
        """The blocks for the other steps."""
        rate = self.rate(profile)
        shift = [blocks.rotator_cc(-2 * math.pi * self.offset / rate)] if self.offset else []
        return shift + resampling.converters(
            rate, profile.sample_rate, resampling.bandwidth_of(profile)
        )
