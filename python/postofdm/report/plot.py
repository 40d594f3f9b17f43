# SPDX-License-Identifier: GPL-3.0-or-later
"""Line plots, described as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Axes:
    """With `categories`, x counts from 0 along those names. A limit of None follows the data.

    `guides` are the x of upright lines.
    """

    x_label: str
    y_label: str
    log_x: bool = False
    log_y: bool = False
    x_limits: tuple[float | None, float | None] = (None, None)
    y_limits: tuple[float | None, float | None] = (None, None)
    categories: tuple[str, ...] = ()
    guides: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Series:
    """One curve. `low` and `high` give error bars. Values that an axis cannot show leave a gap.

    `colour` picks a colour with its marker and `dash` a line style, both counted from 0. Without
    a colour, a series takes that of its place in the plot.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    colour: int | None = None
    dash: int = 0
    markers: bool = True
    joined: bool = True


@dataclass(frozen=True)
class Plot:
    """`name` is the stem of its SVG file. The title and the caption stay outside the drawing."""

    name: str
    title: str
    axes: Axes
    series: Sequence[Series]
    caption: str = ""
