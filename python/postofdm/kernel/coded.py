# SPDX-License-Identifier: GPL-3.0-or-later
"""Coded modulation: bits to cells and back."""

from ..bindings.coded import convolutional_bicm

__all__ = ["convolutional_bicm"]
