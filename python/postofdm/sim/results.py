# SPDX-License-Identifier: GPL-3.0-or-later
"""What a run found, as plots and files."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..files.atomic import make_folder, write_file
from ..files.documents import without_nan
from ..inputs.errors import InputError
from ..inputs.settings import suggestion
from ..inputs.text_files import user_path
from ..report import Page, to_csv
from ..system.version import __version__
from .gains import Gain, gains
from .measurements import Measurements
from .metrics import CONFIDENCE
from .summary import build_page, received_plots, sent_plots

FORMAT_VERSION = 1
REPORT, CSV, JSON, PLOTS = "report.html", "results.csv", "results.json", "plots"


@dataclass(frozen=True)
class Results(Measurements):
    """The points in the order of the sweep, with `select` and `curve` to pick from them."""

    def gains(self, rate: float | None = None) -> list[Gain]:
        """Each profile's gain in dB over `ofdm`, or over the first, at this error rate.

        It is NaN for a curve that does not pass the rate. Without one, powers of ten are chosen.
        """
        if rate is not None and not 0 < rate < 1:
            raise InputError(f"rate is {rate}, but must be an error rate between 0 and 1")
        return gains(self, None if rate is None else [rate])

    def plot(self, metric: str | None = None, axes: Any = None) -> Any:
        """A matplotlib figure of one metric or trace, by default the first, as in the report.

        Given matplotlib `axes`, or a list with one for each panel, it draws on those.
        """
        from matplotlib import pyplot

        from ..report.drawing import draw

        every = [*received_plots(self), *sent_plots(self)]
        names = list(dict.fromkeys(plot.name.partition(" ")[0] for plot in every))
        if not names:
            raise InputError("there is nothing to plot, as nothing is swept")
        if (metric := metric or names[0]) not in names:
            raise InputError(f"there is no plot of {metric!r}; {suggestion(metric, names)}")
        panels = [plot for plot in every if plot.name.partition(" ")[0] == metric]
        if axes is None:
            size = 5.5 * len(panels), 4.2
            _, axes = pyplot.subplots(1, len(panels), figsize=size, layout="constrained")
        areas = np.ravel(axes)
        if len(areas) != len(panels):
            raise InputError(f"{metric} has {len(panels)} panels, so it needs as many axes")
        for plot, area in zip(panels, areas, strict=True):
            draw(plot, area)
            if len(panels) > 1:
                area.set_xlabel(f"{area.get_xlabel()}\n{plot.title}")
        return areas[0].figure

    def to_dict(self) -> dict[str, Any]:
        """As in results.json, without the plots' names. What is not finite is None."""
        points = [
            result.to_dict()
            | {"settings": result.point.settings, "stop": asdict(result.point.stopping)}
            for result in self.points
        ]
        traces = [
            {"name": trace.name, "variant": trace.variant, "values": values}
            | {"x_label": trace.axes.x_label, "y_label": trace.axes.y_label}
            | {"x": trace.x.tolist(), "y": trace.y.tolist()}
            for values, trace in self.traces()
        ]
        document = {
            "format": FORMAT_VERSION,
            "version": __version__,
            "name": self.scenario.name,
            "scenario": self.scenario.source,
            "confidence": CONFIDENCE,
            "definitions": self.definitions,
            "points": points,
            "traces": traces,
            "gains": [asdict(gain) for gain in self.gains()],
        }
        return dict(without_nan(document))

    def to_csv(self) -> str:
        """One row for each point."""
        rows = []
        for result in self.points:
            row: dict[str, object] = {**result.values}
            row |= {key: value for key, value in result.noise.items() if key not in row}
            row |= {"trials": result.trials, "errors": result.errors}
            row["stopped_by"] = result.stopped_by
            for key, found in result.metrics.items():
                row |= {key: found.value, f"{key}_low": found.low, f"{key}_high": found.high}
            rows.append(row)
        headings = list(dict.fromkeys(key for row in rows for key in row))
        return to_csv([headings, *([row.get(key) for key in headings] for row in rows)])

    def page(self) -> Page:
        return build_page(self)

    def save(self, folder: str | os.PathLike[str], page: Page | None = None) -> list[Path]:
        """Write the JSON, the CSV, the report or `page` in its place, and the plots as SVG."""
        folder = user_path(folder)
        make_folder(folder)
        write_file(folder / CSV, self.to_csv())
        report, *plots = (page or self.page()).save(folder / REPORT, folder / PLOTS)
        # Left beside the new ones, they would pass for results of this run.
        for outdated in _earlier_plots(folder) - set(plots):
            outdated.unlink()
        document = self.to_dict() | {"plots": [plot.name for plot in plots]}
        write_file(folder / JSON, json.dumps(document, indent=1) + "\n")
        return [folder / JSON, folder / CSV, report, *plots]


def _earlier_plots(folder: Path) -> set[Path]:
    """Those that the results in the folder name as theirs. The user's own files are not."""
    try:
        listed = json.loads((folder / JSON).read_bytes())["plots"]
        return {path for path in (folder / PLOTS).glob("*.svg") if path.name in listed}
    except (OSError, ValueError, TypeError, KeyError):
        return set()
