# SPDX-License-Identifier: GPL-3.0-or-later
"""One picture through one profile and one channel."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..blocks.pictures.picture import Picture
from ..profiles import Profile
from ..transfer import flowgraphs
from ..transfer.number_set import NumberSet
from ..transfer.outgoing import OutgoingFile
from ..transfer.packets import unpack


@dataclass(frozen=True)
class Trial:
    """`picture` is what arrived; it is black where a packet was lost."""

    profile: Profile
    picture: Picture
    packets: int
    received: int
    missing: list[tuple[int, int]]
    activity: flowgraphs.Activity

    @property
    def loss(self) -> float:
        return 1 - self.received / self.packets


def send_picture(picture: Picture, profile: Profile, channel: Any) -> Trial:
    """Send the pixels once, uncompressed and row by row, so that a lost packet is a stripe."""
    outgoing = OutgoingFile(io.BytesIO(picture.tobytes()), profile.packet_bytes, "the picture")
    manifest = outgoing.manifest
    pixels = np.zeros(picture.size, np.uint8)
    numbers = NumberSet()

    def paint(packet: bytes) -> None:
        chunk = unpack(packet)
        if chunk and chunk.manifest == manifest:
            start = manifest.offset(chunk.number)
            pixels[start : start + len(chunk.data)] = np.frombuffer(chunk.data, np.uint8)
            numbers.add(chunk.number)

    activity = flowgraphs.loop_back(profile, outgoing.packets(), channel, paint)
    missing = list(numbers.gaps(manifest.packets))
    return Trial(
        profile, pixels.reshape(picture.shape), manifest.packets, len(numbers), missing, activity
    )
