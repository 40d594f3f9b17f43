# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios, through gr-soapy and gr-iio. docs/radios.md describes them."""

from . import simulated
from .flowgraph import radio_sink, radio_source

__all__ = ["radio_sink", "radio_source", "simulated"]

# SoapySDR looks for modules only once, when a process first opens any device.
simulated.add_to_search_path()
