# SPDX-License-Identifier: GPL-3.0-or-later
"""The demonstration: pictures sent over the link, and what arrives of them."""

from ..blocks.pictures.picture import Picture, draw_picture, encode_png
from .gap import Gap
from .neighbour import Neighbour
from .story import Story, Telling, tell
from .trial import Trial, send_picture
from .vehicle import Vehicle, Walking

STORIES: dict[str, type[Story]] = {each.name: each for each in (Neighbour, Vehicle, Gap, Walking)}

__all__ = [
    "STORIES",
    "Picture",
    "Story",
    "Telling",
    "Trial",
    "draw_picture",
    "encode_png",
    "send_picture",
    "tell",
]
