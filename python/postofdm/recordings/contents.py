# SPDX-License-Identifier: GPL-3.0-or-later
"""What a recording's header or metadata says about its samples."""

from dataclasses import dataclass

from .sample_formats import SampleFormat


@dataclass(frozen=True)
class Contents:
    """Positions and sizes are in bytes, from where reading starts."""

    sample_format: SampleFormat
    sample_rate: float | None = None
    gaps: tuple[tuple[int, int], ...] = ()
    """The position and size of each stretch that holds no samples, in order."""
    end: int | None = None
    """Where the samples end, if they do before the file does."""
    warnings: tuple[str, ...] = ()
