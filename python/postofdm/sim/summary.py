# SPDX-License-Identifier: GPL-3.0-or-later
"""Results as tables and as a page."""

import json
import math
from collections.abc import Sequence

from ..report import Block, Details, Page, Plot, Section, Table
from ..system.version import __version__
from .gains import BASELINE, gains
from .labels import key_label, value_text
from .measurements import Measurements, PointResult
from .metrics import Metric
from .plots import Values, metric_plots, trace_plots
from .scenario import PROFILE
from .simulation import described
from .sweep import Value

# The sign of a change for the better.
_BETTER_IF = {"sir_db": 1, "evm_db": -1}
_LEVEL_GAINS = (
    "Where each curve passes an error rate, interpolated between its points. A positive gain is "
    "better. It is a fair one only if the bit rates are about equal."
)
_INTERVALS = (
    "Each 95% interval comes from the spread between independent trials, so it allows for errors "
    "that come in bursts. A trial has the same fading for every profile and point."
)


def points_table(results: Measurements) -> Table:
    """A row for each point. Each figure has its interval on a second line."""
    metrics = [metric for metric in results.metrics if not metric.of_transmitter]
    table = _table(metrics, [(result.values, result) for result in results.points])
    trials = f"{results.points[0].point.simulation.trial.capitalize()}s"
    rows = zip(table.rows, results.points, strict=True)
    return Table(
        [*table.headings, f">{trials}", ">With errors"],
        [[*row, f"{result.trials:,}", f"{result.errors:,}"] for row, result in rows],
    )


def transmitters_table(results: Measurements) -> Table | None:
    metrics = [metric for metric in results.metrics if metric.of_transmitter]
    return _table(metrics, results.transmitters()) if metrics else None


def gains_table(results: Measurements) -> Table | None:
    """How much better each profile does than the one named BASELINE, in SIR and EVM."""
    metrics = [metric for metric in results.metrics if metric.key in _BETTER_IF]
    others = [result for result in results.points if result.values.get(PROFILE) != BASELINE]
    if not (metrics and others) or len(others) == len(results.points):
        return None

    def row(result: PointResult) -> list[str]:
        (baseline,) = results.select(result.values | {PROFILE: BASELINE})
        steps = (_BETTER_IF[m.key] * (result[m.key].value - baseline[m.key].value) for m in metrics)
        texts = (f"{gain:+.1f}" if math.isfinite(gain) else "-" for gain in steps)
        return [*map(value_text, result.values.values()), *texts]

    headings = [*_key_headings(others[0].values), *(f">{metric.heading}" for metric in metrics)]
    return Table(headings, [row(result) for result in others])


def level_gains_table(results: Measurements) -> Table | None:
    """How many dB each curve gains at a given error rate."""
    found = gains(results)
    if not found:
        return None
    metric = results.points[0].point.simulation.metrics()[0]
    level, baseline = key_label(_x_key(results)), found[0].baseline
    headings = [metric.label, level, f"{baseline} (dB)", "Gain (dB)", f"Bit rate over {baseline}'s"]
    rows = [
        [
            *map(value_text, gain.values.values()),
            f"{gain.rate:.0e}",
            f"{gain.level_db:.1f}",
            f"{gain.baseline_level_db:.1f}",
            f"{gain.gain_db:+.1f}",
            f"{gain.bit_rate_ratio:.2f}",
        ]
        for gain in found
    ]
    return Table([*_key_headings(found[0].values), *(f">{text}" for text in headings)], rows)


def received_plots(results: Measurements) -> list[Plot]:
    plots, x_key = [], _x_key(results)
    if x_key in results.points[0].values:
        metrics = [metric for metric in results.metrics if not metric.of_transmitter]
        plots += metric_plots(metrics, [(r.values, r) for r in results.points], x_key)
    return plots + trace_plots([entry for entry in results.traces() if not entry[1].of_transmitter])


def sent_plots(results: Measurements) -> list[Plot]:
    plots = trace_plots([entry for entry in results.traces() if entry[1].of_transmitter])
    transmitters, x_key = results.transmitters(), _x_key(results)
    if x_key != PROFILE and x_key in transmitters[0][0]:
        plots += metric_plots([m for m in results.metrics if m.of_transmitter], transmitters, x_key)
    return plots


def _x_key(results: Measurements) -> str:
    return results.scenario.axes[0].key if results.scenario.axes else PROFILE


def build_page(results: Measurements) -> Page:
    scenario = results.scenario
    sent: list[Block] = [*sent_plots(results)]
    if table := transmitters_table(results):
        sent.append(table)

    method: list[Block] = [
        Table(["Term", "Meaning"], [*results.definitions.items(), ("Intervals", _INTERVALS)]),
        _fixed_settings(results),
        Details("The scenario as given", json.dumps(scenario.source, indent=2, ensure_ascii=False)),
    ]
    in_cells, in_level = gains_table(results), level_gains_table(results)
    sections = [
        Section("Warnings", [f"{text[0].upper()}{text[1:]}." for text in scenario.warnings()]),
        Section("Results", received_plots(results)),
        Section("Gain at equal error rates", [_LEVEL_GAINS, in_level] if in_level else []),
        Section("Gain over OFDM", ["A positive figure is better.", in_cells] if in_cells else []),
        Section("Transmitted signal", sent),
        Section("All points", ["Under each figure is its 95% interval.", points_table(results)]),
        Section("Method", method),
    ]
    filled = [section for section in sections if section.blocks]
    return Page(scenario.name, scenario.description, filled, f"Made by gr-postofdm {__version__}.")


def _key_headings(values: Values) -> list[str]:
    return [">" * (not isinstance(v, str)) + key_label(key) for key, v in values.items()]


def _table(metrics: Sequence[Metric], rows: Sequence[tuple[Values, PointResult]]) -> Table:
    def cell(metric: Metric, result: PointResult) -> str:
        if metric.key not in result.metrics:
            return "-"
        found = result[metric.key]
        value, low, high = map(metric.text, (found.value, found.low, found.high))
        return f"{value}\n{low} to {high}" if low != high else value

    return Table(
        [*_key_headings(rows[0][0]), *(f">{metric.heading}" for metric in metrics)],
        [
            [*map(value_text, values.values()), *(cell(metric, result) for metric in metrics)]
            for values, result in rows
        ],
    )


def _fixed_settings(results: Measurements) -> Table:
    """The settings in force, defaults included, that all the points of a profile share."""
    shared: dict[Value, dict[str, str]] = {}
    for result in results.points:
        settings = dict(_lines(result.point.settings | {"stop": described(result.point.stopping)}))
        known = shared.setdefault(result.values.get(PROFILE, "Value"), settings)
        known |= {key: "swept" for key in known | settings if known.get(key) != settings.get(key)}
    keys = dict.fromkeys(key for settings in shared.values() for key in settings)
    dull = ("profile.format", "profile.name", "profile.description")
    order = list(dict.fromkeys(key.rpartition(".")[0] for key in keys))
    listed = sorted(keys, key=lambda key: order.index(key.rpartition(".")[0]))
    rows = [[key, *(s.get(key, "") for s in shared.values())] for key in listed if key not in dull]
    return Table(["Setting", *(f" {name}" for name in shared)], rows)


def _lines(settings: dict[str, object], prefix: str = "") -> list[tuple[str, str]]:
    lines = []
    for key, value in settings.items():
        if isinstance(value, dict):
            lines += _lines(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            short = len(value) <= 12
            lines.append((prefix + key, ", ".join(map(str, value)) if short else "a long list"))
        elif isinstance(value, str | int | float):
            lines.append((prefix + key, value_text(value)))
    return lines
