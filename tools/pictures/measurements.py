# SPDX-License-Identifier: GPL-3.0-or-later
"""The demonstration's stories, the guide's plots, and experiments' curves."""

import contextlib
import re
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from gnuradio.postofdm import cli, demo, reproduce
from gnuradio.postofdm.report import Plot
from gnuradio.postofdm.report.drawing import draw
from gnuradio.postofdm.reproduce import page
from matplotlib import pyplot

from .canvas import Maker, of_plots, panels

DOCS = Path(__file__).parents[2] / "docs"


def _story(name: str) -> Any:
    telling = demo.tell(demo.STORIES[name]())
    figure, areas = panels(3, 2.5, gridspec_kw={"width_ratios": [1, 1, 1.25]})
    for area, side in zip(areas, (telling.ofdm, telling.rival), strict=False):
        area.imshow(side.picture)
        rate = side.entry.profile.bit_rate / 1e6
        area.set(title=f"{side.entry.label}, {rate:.1f} Mbit/s", xticks=[], yticks=[])
        area.set_xlabel(f"{side.lost} of {side.packets} packets lost")
    draw(telling.finding.plot, areas[2])
    return figure


def _experiment(name: str, quick: bool = False, count: int = 1) -> Any:
    (experiment,) = [each for each in reproduce.experiments() if each.name == name]
    blocks = page.sections(experiment, list(experiment.run(quick)))[0].blocks
    return of_plots(*[block for block in blocks if isinstance(block, Plot)][:count])


def _snippet(page_name: str, file: str) -> Any:
    """The plot that a page's own code saves under this name."""
    snippets = re.findall(r"```(\w+)\n(.*?)```", (DOCS / page_name).read_text(), re.DOTALL)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for language, text in snippets:
            if file in text:
                exec(text, {})
                break
            # The snippet may need files that the page has made so far.
            if language == "toml":
                Path(text.split()[1]).write_text(text)
            elif text.startswith("postofdm design"):
                cli.execute(text.split()[1:])
    figure = pyplot.gcf()
    figure.set_size_inches(4.6, 3.2)
    return figure


PICTURES: dict[str, Maker] = {
    **{name: partial(_story, name) for name in ("neighbour", "vehicle", "gap")},
    "timing": partial(_experiment, "os-timing", quick=True),
    "ftn-iterations": partial(_experiment, "ftn-ber", quick=True),
    "scasr": partial(_experiment, "scasr"),
    "own-pulse": partial(_snippet, "tutorial.md", "own-pulse.png"),
    "car": partial(_snippet, "tutorial.md", "car.png"),
    "zp-ofdm": partial(_snippet, "your-own.md", "zp-ofdm.png"),
}
