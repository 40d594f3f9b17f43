# SPDX-License-Identifier: GPL-3.0-or-later
"""Which results share a plot, and how its curves are told apart."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..report import Axes, Plot, Series, colours_of
from .labels import key_label, phrase, value_text
from .measurements import PointResult
from .metrics import Metric
from .scenario import PROFILE
from .simulation import Trace
from .sweep import Value

_MOST_DASHES = 3
_MOST_CURVES = 10
Values = Mapping[str, Value]
Limits = tuple[float | None, float | None]


@dataclass(frozen=True)
class _Curve:
    values: Values
    variant: str
    series: Series


def metric_plots(
    metrics: Sequence[Metric], rows: Sequence[tuple[Values, PointResult]], x_key: str
) -> list[Plot]:
    """The metrics against `x_key`, with curves for the other keys of each row's values."""
    along = list(dict.fromkeys(values[x_key] for values, _ in rows))
    numbers = [value for value in along if not isinstance(value, str | bool)]
    categories = () if numbers == along else tuple(map(value_text, along))
    position = {value: n if categories else float(value) for n, value in enumerate(along)}
    lines: dict[tuple[tuple[str, Value], ...], dict[float, PointResult]] = {}
    for values, result in rows:
        others = tuple(item for item in values.items() if item[0] != x_key)
        lines.setdefault(others, {})[position[values[x_key]]] = result

    plots: list[Plot] = []
    for label in dict.fromkeys(metric.label for metric in metrics):
        first, *_ = family = [metric for metric in metrics if metric.label == label]
        curves = [
            _Curve(dict(others), metric.variant, _series(metric, line))
            for others, line in lines.items()
            for metric in family
        ]
        axes = Axes(
            key_label(x_key),
            first.axis_label,
            log_x=not categories and _is_geometric(numbers),
            log_y=first.form == "error rate",
            y_limits=(0 if first.form == "share" else None, None),
            categories=categories,
        )
        plots += _panels(Plot(first.key, label, axes, (), "Bars are 95% intervals."), curves)
    return plots


def trace_plots(traces: Sequence[tuple[Values, Trace]]) -> list[Plot]:
    plots: list[Plot] = []
    for name in dict.fromkeys(trace.name for _, trace in traces):
        family = [(values, trace) for values, trace in traces if trace.name == name]
        curves = [
            _Curve(values, trace.variant, Series("", trace.x, trace.y, markers=False))
            for values, trace in family
        ]
        first = family[0][1]
        views = [trace.axes.x_limits for _, trace in family]
        axes = replace(first.axes, x_limits=_widest(views))
        plots += _panels(Plot(name, first.title, axes, (), first.definition), curves)
    return plots


def _widest(views: Sequence[Limits]) -> Limits:
    lows, highs = zip(*views, strict=True)
    return None if None in lows else min(lows), None if None in highs else max(highs)


def _series(metric: Metric, line: Mapping[float, PointResult]) -> Series:
    found = {x: line[x][metric.key] for x in sorted(line) if metric.key in line[x].metrics}
    y, low, high = np.reshape([(e.value, e.low, e.high) for e in found.values()], (-1, 3)).T
    return Series("", list(found), y, low, high)


def _is_geometric(numbers: Sequence[float]) -> bool:
    """Whether the values are spread more evenly on a logarithmic axis, over a wide span."""
    values = np.sort(numbers)
    if len(values) < 3 or values[0] <= 0 or values[-1] < 20 * values[0]:
        return False
    linear, logarithmic = np.diff(values), np.diff(np.log(values))
    return bool(logarithmic.max() / logarithmic.sum() < linear.max() / linear.sum())


def _panels(model: Plot, curves: Sequence[_Curve]) -> Iterator[Plot]:
    """The first key that varies picks colours, and a second dashes. Others get plots apart."""
    variant = ""  # No swept key has this name.
    places = [{**curve.values, variant: curve.variant} for curve in curves]
    choices = {key: list(dict.fromkeys(place[key] for place in places)) for key in places[0]}
    varying = [key for key in choices if len(choices[key]) > 1]
    if variant in varying:
        # The variants of one point belong in one plot.
        few = len(choices[variant]) <= _MOST_DASHES
        varying.insert(int(few and len(varying) > 1), varying.pop())
    inside = varying[:1]
    if len(varying) > 1:
        colours, dashes = (len(choices[key]) for key in varying[:2])
        if varying[1] == variant or (dashes <= _MOST_DASHES and colours * dashes <= _MOST_CURVES):
            inside = varying[:2]

    of_profile = colours_of([str(name) for name in choices.get(PROFILE, ())])
    panels: dict[str, list[Series]] = {}
    for curve, place in zip(curves, places, strict=True):
        named = {key: place[key] for key in inside or curve.values if key != variant}
        label = ", ".join(filter(None, (phrase(named), curve.variant)))
        colour, dash, *_ = [*(choices[key].index(place[key]) for key in inside), 0, 0]
        if PROFILE in place and inside[:1] in ([], [PROFILE]):
            colour = of_profile[str(place[PROFILE])]
        title = phrase({key: place[key] for key in varying if key not in inside})
        series = replace(curve.series, label=label, colour=colour, dash=dash)
        panels.setdefault(title, []).append(series)
    for title, members in panels.items():
        members.sort(key=lambda series: series.dash)
        hidden = model.axes.log_y and any(s.markers and 0 in np.asarray(s.y) for s in members)
        yield Plot(
            f"{model.name} {title}".strip(),
            f"{model.title}: {title}" if title else model.title,
            model.axes,
            _side_by_side(members) if model.axes.categories else members,
            model.caption + " Points without any error are left out." * hidden,
        )


def _side_by_side(members: Sequence[Series]) -> list[Series]:
    """Keeps the markers and bars of one category from covering each other."""
    step = min(0.12, 0.7 / len(members))
    shifts = step * (np.arange(len(members)) - (len(members) - 1) / 2)
    return [replace(s, x=np.add(s.x, shift)) for s, shift in zip(members, shifts, strict=True)]
