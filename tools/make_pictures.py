# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the manual's pictures with the product: make_pictures.py [NAME...], by default all.

Those of flowgraphs need a display, such as xvfb-run's.
"""

import io
import sys
from pathlib import Path

import matplotlib
import numpy as np
from gnuradio.postofdm.report.drawing import paper_style
from pictures import flowgraphs, measurements, signals
from PIL import Image

FOLDER = Path(__file__).parent.parent / "docs/images"
PICTURES = signals.PICTURES | measurements.PICTURES | flowgraphs.PICTURES
_DOTS_PER_INCH = 125
_COLOURS = 128


def make(name: str) -> None:
    with paper_style(name):
        picture = PICTURES[name]()
        if not isinstance(picture, Image.Image):
            file = io.BytesIO()
            picture.savefig(file, format="png", dpi=_DOTS_PER_INCH)
            picture = Image.open(file).convert("RGB")
    small = picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    # The palette's nearest entry to white is a little grey, which would show on a page.
    palette = np.reshape(small.getpalette(), (-1, 3))
    palette[palette.min(axis=1) > 248] = 255
    small.putpalette(palette.ravel().tolist())
    small.save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    matplotlib.use("agg")
    if unknown := set(sys.argv[1:]) - set(PICTURES):
        sys.exit(f"there is no picture {min(unknown)}; there are {', '.join(PICTURES)}")
    for chosen in sys.argv[1:] or PICTURES:
        make(chosen)
