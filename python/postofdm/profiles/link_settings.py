# SPDX-License-Identifier: GPL-3.0-or-later
"""A profile's values, and the kernels that they make."""

from dataclasses import dataclass

import numpy as np

from .. import kernel
from ..constellations.own import Points
from .waveforms import WaveformSettings
from .waveforms.ftn import Ftn


@dataclass(frozen=True)
class LinkSettings:
    name: str
    description: str
    sample_rate: float
    fft_size: int
    carriers: tuple[int, ...]
    waveform: WaveformSettings
    constellation: str
    code_rate: str
    packet_bytes: int
    pilot_carrier_spacing: int
    pilot_row_spacing: int
    pilot_boost_db: float
    preamble_periods: int
    max_offset: float
    own_points: tuple[complex, ...] = ()
    """The constellation "own", by label and of unit mean power."""
    max_papr_db: float | None = None
    """How far a burst's peak power may lie over its mean. None leaves the peaks as they are."""

    @property
    def mode(self) -> kernel.payload_mode:
        return kernel.payload_mode(self.constellation, self.code_rate, len(self.own_points))

    @property
    def points(self) -> Points:
        """The payload's constellation, by label."""
        return np.array(self.mode.points or self.own_points, np.complex64)

    @property
    def is_iterative(self) -> bool:
        """Whether its receiver spends most of its time on payloads, and so gains from threads."""
        return isinstance(self.waveform, Ftn) or self.mode.scheme.is_iterative

    @property
    def carrier_spacing(self) -> float:
        """In hertz."""
        return self.sample_rate / self.fft_size

    @property
    def bit_rate(self) -> float:
        """Payload bits per second, with packets back to back."""
        return 8 * self.packet_bytes * self.sample_rate / self.burst_samples(self.packet_bytes)

    def burst_samples(self, payload_bytes: int) -> int:
        return self.burst_format().length(payload_bytes, self.mode)

    def burst_format(self) -> kernel.burst_format:
        """A new format, with its own waveform kernel, for one transmitter or receiver."""
        return kernel.burst_format(
            self.waveform.build(self.fft_size, self.carriers),
            self.carriers,
            self.pilot_carrier_spacing,
            self.pilot_row_spacing,
            self.pilot_boost_db,
            self.preamble_periods,
            self.max_offset,
            self.own_points,
        )

    def transmitter(self) -> kernel.burst_transmitter:
        """A new transmitter kernel, which keeps to `max_papr_db`."""
        return kernel.burst_transmitter(self.burst_format(), self.max_papr_db)
