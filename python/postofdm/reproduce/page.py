# SPDX-License-Identifier: GPL-3.0-or-later
"""Experiments as a report: our curves, with the published or computed points on them."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from .. import profiles
from ..report import Axes, Block, Plot, Section, Series, Table, colour_of
from . import PAPER, Chart, Experiment, Figure, Place, verdict

HEADINGS = ("figure", "source", ">reference", ">ours", "unit", "tolerance", "verdict")
_MOST_CATEGORIES = 6


def row(figure: Figure) -> list[str]:
    signs = {"within": "±", "at least": "at least, -", "at most": "at most, +"}
    tolerance = f"{signs[figure.rule]}{figure.tolerance:.2g}" if figure.tolerance else figure.rule
    # Enough digits to show a difference as small as the tolerance.
    digits = 8 if 0 < figure.tolerance < 1e-3 * abs(figure.reference) else 4
    numbers = (f"{value:.{digits}g}" for value in (figure.reference, figure.ours))
    return [figure.label, figure.source, *numbers, figure.unit, tolerance, figure.verdict]


def tally(figures: Sequence[Figure]) -> str:
    """Such as "met: 12 of 13 figures hold, and 3 of the 4 published ones"."""
    text = f"{verdict(figures)}: {sum(f.met for f in figures)} of {len(figures)} figures hold"
    if claims := [figure.met for figure in figures if figure.source == PAPER]:
        text += f", and {sum(claims)} of the {len(claims)} published ones"
    return text


def sections(experiment: Experiment, figures: Sequence[Figure]) -> list[Section]:
    charts: dict[Chart, list[tuple[Figure, Place]]] = {}
    for figure in (*figures, *_placed_by_unit(figures)):
        if figure.place:
            charts.setdefault(figure.place.chart, []).append((figure, figure.place))
    summary = f"{experiment.description[:1].upper()}{experiment.description[1:]}. Verdict, "
    blocks: list[Block] = [f"{summary}{tally(figures)}."]
    blocks += [_plot(experiment.name, chart, members) for chart, members in charts.items()]
    if failed := [row(figure) for figure in figures if not figure.met]:
        blocks.append(Table(HEADINGS, failed))
    every = [Table(HEADINGS, [row(figure) for figure in figures])]
    return [
        Section(experiment.name, blocks),
        Section(f"All figures of {experiment.name}", every, folded=True),
    ]


def _placed_by_unit(figures: Sequence[Figure]) -> Iterator[Figure]:
    """Where an experiment has no curves at all, its figures stand side by side."""
    if any(figure.place for figure in figures):
        return
    for unit in dict.fromkeys(figure.unit for figure in figures):
        alike = [figure for figure in figures if figure.unit == unit]
        for number, figure in enumerate(alike):
            part = f", part {number // _MOST_CATEGORIES + 1}" * (len(alike) > _MOST_CATEGORIES)
            title = (f"In {unit}" if unit else "Figures") + part
            yield figure.on(Chart(title, "", unit), "", textwrap.shorten(figure.label, 70))


def _plot(name: str, chart: Chart, members: Sequence[tuple[Figure, Place]]) -> Plot:
    categories = tuple(dict.fromkeys(p.x for _, p in members if isinstance(p.x, str)))
    curves = list(dict.fromkeys(place.curve for _, place in members))
    own = {curve: colour_of(curve.lower()) for curve in curves if curve.lower() in profiles.names()}
    free = (number for number in count() if number not in own.values())
    series = []
    for curve in curves:
        ours: dict[float, float] = {}
        theirs = []
        for figure, place in (member for member in members if member[1].curve == curve):
            if place.level is not None:
                ours |= dict(place.points)
                theirs.append((figure.reference, place.level))
            elif place.x is not None:
                x = categories.index(place.x) if isinstance(place.x, str) else place.x
                ours[x] = figure.ours
                theirs.append((x, figure.reference))
        colour = own[curve] if curve in own else next(free)
        line = Series(curve or "ours", sorted(ours), [ours[x] for x in sorted(ours)], colour=colour)
        along, up = zip(*theirs, strict=True)
        label = "" if curve else "reference"
        series += [line, replace(line, label=label, x=along, y=up, dash=1, joined=False)]
    sources = "; ".join(dict.fromkeys(figure.source for figure, _ in members))
    caption = f"Open markers are ours. Filled ones are the reference: {sources}."
    axes = Axes(chart.x_label, chart.y_label, log_y=chart.log_y, categories=categories)
    return Plot(f"{name} {chart.title}", chart.title, axes, series, caption)
