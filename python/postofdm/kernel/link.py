# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst link."""

from ..bindings.link import (
    burst_format,
    burst_receiver,
    burst_transmitter,
    payload_mode,
    received_burst,
    receiver_statistics,
)

__all__ = [
    "burst_format",
    "burst_receiver",
    "burst_transmitter",
    "payload_mode",
    "received_burst",
    "receiver_statistics",
]
