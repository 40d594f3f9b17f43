# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios, and the blocks that fit a stream to one."""

from ..bindings.radio_blocks import burst_padder
from ..radio import radio_sink, radio_source
from ..resampling import resampler

__all__ = ["burst_padder", "radio_sink", "radio_source", "resampler"]
