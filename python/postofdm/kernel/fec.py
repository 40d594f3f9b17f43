# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel codes, interleavers and scramblers."""

from ..bindings.fec import convolutional_code, scrambler, zigzag_interleaver

__all__ = ["convolutional_code", "scrambler", "zigzag_interleaver"]
