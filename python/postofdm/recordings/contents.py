# SPDX-License-Identifier: GPL-3.0-or-later
"""What a recording's header or metadata says about its samples, and the way to them."""

from collections.abc import Callable
from dataclasses import dataclass

from .byte_source import ByteSource, Pieces
from .sample_formats import SampleFormat

MOST_CHANNELS = 256

Warn = Callable[[str], None]


@dataclass(frozen=True)
class Contents:
    """Whatever holds them, samples come as frames: I then Q, for each channel in turn."""

    sample_format: SampleFormat
    pieces: Callable[[Warn], Pieces]
    """The frames' bytes from the first on, cut anywhere. It is told where to send warnings."""
    size: int | None
    """How many bytes that will be, if it is known."""
    can_rewind: bool
    sample_rate: float | None = None
    channels: int = 1
    is_converted: bool = False
    """Whether the file holds typed numbers, so that no other sample format can be meant."""
    warnings: tuple[str, ...] = ()


def remainder(source: ByteSource, sample_format: SampleFormat) -> Contents:
    """Bare samples, from where `source` stands to its end."""
    start = source.position

    def pieces(warn: Warn) -> Pieces:
        source.seek(start)
        return source.pieces()

    return Contents(sample_format, pieces, source.rest, source.can_seek)


def stated_rate(value: float) -> float | None:
    """Programs write 0, or leave anything, where they know no sample rate."""
    return float(value) if 1 <= value < 1e13 else None


def cut_short(label: str, found: int, announced: int, unit: str = "bytes") -> str:
    return (
        f"{label} is cut short: it has {found} of the {announced} {unit} that its header announces"
    )


def runs_on(label: str, announced: int, unit: str = "bytes") -> str:
    return (
        f"{label} holds more than the {announced} {unit} that its header announces; the rest was "
        "read as samples too"
    )
