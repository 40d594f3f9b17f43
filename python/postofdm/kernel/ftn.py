# SPDX-License-Identifier: GPL-3.0-or-later
"""Faster-than-Nyquist OQAM, its code and its turbo receiver."""

from ..bindings.ftn import ftn_codec, ftn_equaliser, ftn_matched_filter, ftn_modulator, ftn_waveform
from ..bindings.rsc import rsc_code

__all__ = [
    "ftn_codec",
    "ftn_equaliser",
    "ftn_matched_filter",
    "ftn_modulator",
    "ftn_waveform",
    "rsc_code",
]
