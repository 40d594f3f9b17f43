# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples in files and pipes: SigMF and raw formats. docs/formats.md describes them."""

from .names import Recording, locate
from .sink import RecordingSink
from .source import RecordingSource

__all__ = ["Recording", "RecordingSink", "RecordingSource", "locate"]
