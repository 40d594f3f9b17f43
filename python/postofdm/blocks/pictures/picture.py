# SPDX-License-Identifier: GPL-3.0-or-later
"""The built-in picture: a radio mast on a hill at dusk, above a row of colour bars."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inputs.errors import InputError

Picture = NDArray[np.uint8]

_OVERSAMPLING = 2
_SKY = {0.0: (18, 24, 78), 0.3: (96, 62, 142), 0.5: (236, 112, 104), 0.68: (255, 206, 120)}
# Mean height from the top, ripples across the picture, phase and colour of each range of hills.
_HILLS = ((0.62, 9.0, 0.5, (136, 76, 124)), (0.70, 6.0, 2.6, (74, 52, 104)))
_FOREGROUND = (22, 26, 52)
_BARS = np.array([(r, g, b) for g in (235, 20) for r in (235, 20) for b in (235, 20)])


def draw_picture(width: int = 320, height: int = 200) -> Picture:
    """RGB, [height, width, 3]."""
    rows = height * _OVERSAMPLING
    y, x = np.mgrid[:rows, : width * _OVERSAMPLING] / rows
    aspect = width / height
    sky = np.array(list(_SKY.values()))
    canvas = np.stack([np.interp(y, list(_SKY), channel) for channel in sky.T], axis=-1)

    def paint(opacity: NDArray[Any], colour: Sequence[int]) -> None:
        canvas[:] += opacity[..., None] * (np.array(colour) - canvas)

    from_sun = np.hypot(x - 0.74 * aspect, y - 0.53)
    paint(np.where(from_sun < 0.09, 1, 0.7 * np.exp(-8 * from_sun)), (255, 244, 200))

    across, below = x - 0.28 * aspect, y - 0.26
    from_tip = np.hypot(across, below)
    waves = (from_tip % 0.08 > 0.066) & (abs(below) < 0.7 * abs(across))
    paint(waves * np.clip(1 - from_tip / 0.6, 0, 1), (255, 255, 255))

    for level, ripples, phase, colour in _HILLS:
        angle = ripples * x + phase
        paint(y > level + 0.035 * np.sin(angle) + 0.012 * np.sin(2.7 * angle), colour)

    half_width = 0.14 * below
    legs = abs(abs(across) - half_width) < 0.005
    braces = abs(abs(across) - half_width * abs(below / 0.04 % 2 - 1)) < 0.004
    paint((below > 0) & (legs | braces), _FOREGROUND)
    paint(y > 0.86 - 0.12 * np.exp(-((across / 0.35) ** 2)), _FOREGROUND)
    paint(from_tip < 0.016, (255, 70, 60))

    strip = y > 0.92
    canvas[strip] = _BARS[(x[strip] / aspect * len(_BARS)).astype(int)]
    pixels = canvas.reshape(height, _OVERSAMPLING, width, _OVERSAMPLING, 3).mean(axis=(1, 3))
    return np.asarray(np.rint(pixels), np.uint8)


def read_picture(path: Path, width: int = 320, height: int = 200) -> Picture:
    """A picture file of any common format, shrunk to fit."""
    from PIL import Image, ImageOps

    try:
        with Image.open(path) as image:
            upright = ImageOps.exif_transpose(image).convert("RGB")
    except (OSError, Image.DecompressionBombError) as error:
        raise InputError(f"cannot read the picture {path}: {error}") from None
    upright.thumbnail((width, height))
    return np.array(upright, np.uint8)


def encode_png(picture: Picture) -> bytes:
    from matplotlib.image import imsave

    file = io.BytesIO()
    imsave(file, picture, format="png")
    return file.getvalue()
