# SPDX-License-Identifier: GPL-3.0-or-later
"""The demonstration: a picture sent over the link, and what arrives of it."""

from ..blocks.pictures.picture import Picture, draw_picture, encode_png
from .trial import Trial, send_picture

__all__ = ["Picture", "Trial", "draw_picture", "encode_png", "send_picture"]
