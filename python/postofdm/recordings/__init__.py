# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples in files and pipes: raw or in a container. docs/recordings.md describes them."""

from .names import Recording, locate
from .reader import RecordingReader
from .sink import RecordingSink
from .source import RecordingSource
from .tuning import Tuning

__all__ = ["Recording", "RecordingReader", "RecordingSink", "RecordingSource", "Tuning", "locate"]
