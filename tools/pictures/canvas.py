# SPDX-License-Identifier: GPL-3.0-or-later
"""What all pictures share."""

from collections.abc import Callable
from typing import Any

from gnuradio.postofdm.report.drawing import draw
from matplotlib.figure import Figure

Maker = Callable[[], Any]
"""It gives a matplotlib figure or a PIL image."""


def panels(count: int = 1, height: float = 2.7, **more: Any) -> tuple[Any, Any]:
    figure = Figure(figsize=(4.6 if count == 1 else 7.4, height), layout="constrained")
    return figure, figure.subplots(1, count, **more)


def of_plots(*plots: Any) -> Any:
    figure, areas = panels(len(plots), 3.1, squeeze=False)
    for plot, area in zip(plots, areas[0], strict=True):
        draw(plot, area)
    return figure
