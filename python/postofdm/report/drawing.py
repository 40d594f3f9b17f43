# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots as SVG, in the size and style of one column of a paper."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib import style, ticker
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from .colours import PALETTE
from .plot import Axes, Plot, Series
from .text import escaped, printable

_MARKERS = "os^DvPX<>"
_DASHES = ("-", (0, (4, 1.6)), (0, (1, 1.3)), (0, (5, 1.3, 1, 1.3)))
_WIDTH, _HEIGHT = 4.2, 2.9
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE = {
    "font.size": 8.5,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "lines.markeredgewidth": 0.9,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.minor.width": 0.4,
    "ytick.minor.width": 0.4,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "legend.columnspacing": 1.4,
    "legend.labelspacing": 0.35,
}


def draw(plot: Plot, area: Any) -> None:
    """Onto a matplotlib Axes."""
    lines = [_add(area, plot.axes, series, place) for place, series in enumerate(plot.series)]
    _arrange(area, plot.axes, lines)
    _add_legend(area, lines, [series.label for series in plot.series])


@contextmanager
def paper_style(name: str) -> Iterator[None]:
    """The style of all reports, for a drawing of this name."""
    with style.context(["default", _STYLE | {"svg.hashsalt": name}]), warnings.catch_warnings():
        # Text stays text, so the viewer's fonts supply what ours lack.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def to_svg(plot: Plot) -> str:
    """The same plot always gives the same text, whose ids differ from other plots'."""
    with paper_style(plot.name):
        figure = Figure(figsize=(_WIDTH, _HEIGHT))
        FigureCanvasSVG(figure)
        draw(plot, figure.add_axes((0.14, 0.135, 0.835, 0.85)))
        file = io.StringIO()
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        # Only what sticks out widens the drawing, so that plots side by side have one scale.
        extent = Bbox.union([figure.bbox_inches, figure.get_tightbbox().padded(0.02)])
        figure.savefig(file, format="svg", metadata=no_metadata, bbox_inches=extent)
    svg = re.sub(r'<g id="[^"]*"', "<g", file.getvalue()[file.getvalue().index("<svg") :])
    return svg.replace(">", f' role="img">\n <title>{escaped(plot.title)}</title>', 1)


def _add(area: Any, axes: Axes, series: Series, place: int) -> Any:
    x, y = np.asarray(series.x, float), np.asarray(series.y, float)
    shown = np.isfinite(y) & ((y > 0) | (not axes.log_y))
    y = np.where(shown, y, np.nan)
    pen = place if series.colour is None else series.colour
    colour = PALETTE[pen % len(PALETTE)]
    if series.low is not None and series.high is not None:
        ends = np.array([series.low, series.high], float)
        barred = shown & np.isfinite(ends).all(axis=0)
        lengths = abs(ends[:, barred] - y[barred])
        bars = area.errorbar(
            x[barred], y[barred], lengths, fmt="none", color=colour, elinewidth=0.6, capsize=1.5
        )
        for cap in bars.lines[1]:
            cap.set_markeredgewidth(0.6)
    joined = series.joined and not axes.categories
    (line,) = area.plot(
        x,
        y,
        color=colour,
        linestyle=_DASHES[series.dash % len(_DASHES)] if joined else "none",
        marker=_MARKERS[pen % len(_MARKERS)] if series.markers else None,
        markerfacecolor=colour if series.dash % 2 else "none",
        linewidth=1.1 if series.markers else 0.9,
        markersize=4.6 if series.joined else 2.8,
        zorder=3,
    )
    if series.markers:
        # A point that the y axis cannot show still counts for the range of the x axis.
        area.update_datalim(np.column_stack([x, np.ones_like(x)]), updatey=False)
    return line


def _arrange(area: Any, axes: Axes, lines: list[Any]) -> None:
    area.set_xlabel(printable(axes.x_label))
    area.set_ylabel(printable(axes.y_label))
    if axes.log_x:
        area.set_xscale("log")
        area.xaxis.set_major_formatter(lambda value, _: f"{value:.10g}")
        area.xaxis.set_minor_formatter(ticker.NullFormatter())
    else:
        area.xaxis.set_major_locator(ticker.MaxNLocator(10, steps=[1, 2, 5, 10]))
    if axes.log_y:
        _use_decades(area, lines)
    else:
        area.yaxis.set_major_locator(ticker.MaxNLocator(8, steps=[1, 2, 5, 10]))
    if axes.categories:
        names = [textwrap.fill(printable(name), 24) for name in axes.categories]
        crowded = max(map(len, names)) * len(names) > 55
        area.set_xticks(
            range(len(names)), names, rotation=30 * crowded, ha="right" if crowded else "center"
        )
        area.set_xlim(-0.5, len(names) - 0.5)
    for x in axes.guides:
        area.axvline(x, color="#555555", linewidth=0.8, linestyle=_DASHES[2])
    area.set_xlim(*axes.x_limits)
    area.set_ylim(*axes.y_limits)
    area.grid(color="#d4d4d4", linewidth=0.5)


def _use_decades(area: Any, lines: list[Any]) -> None:
    """A logarithmic y axis from one power of ten to another. Error bars may run off its foot."""
    values = np.concatenate([[], *(np.asarray(line.get_ydata(), float) for line in lines)])
    values = values[values > 0]
    lowest, highest = (values.min(), values.max()) if values.size else (0.01, 1)
    top = math.ceil(math.log10(highest) - 1e-9)
    area.set_ylim(10.0 ** min(math.floor(math.log10(lowest)), top - 1) / 1.15, 1.15 * 10.0**top)
    area.set_yscale("log")
    area.yaxis.set_major_locator(ticker.LogLocator(numticks=12))
    area.yaxis.set_minor_locator(ticker.LogLocator(subs=range(2, 10), numticks=12))
    area.yaxis.set_major_formatter(
        lambda value, _: "10" + str(round(math.log10(value))).translate(_SUPERSCRIPTS)
    )
    area.yaxis.set_minor_formatter(ticker.NullFormatter())
    area.grid(which="minor", axis="y", color="#ececec", linewidth=0.4)


def _add_legend(area: Any, lines: list[Any], labels: list[str]) -> None:
    """Above the axes, where it hides no data."""
    named = {
        line: textwrap.fill(printable(label), 60)
        for line, label in zip(lines, labels, strict=True)
        if label
    }
    if not named:
        return
    # In characters, of which about 72 fit in a row.
    widths = [len(label) + 9 for label in named.values()]
    most_columns = len(named) if sum(widths) <= 72 else max(1, 72 // max(widths))
    legend = area.legend(
        list(named),
        ["?"] * len(named),
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncol=math.ceil(len(named) / math.ceil(len(named) / most_columns)),
        borderaxespad=0.2,
    )
    # Given to legend(), a label that starts with an underscore would be dropped.
    for text, label in zip(legend.get_texts(), named.values(), strict=True):
        text.set_text(label)
