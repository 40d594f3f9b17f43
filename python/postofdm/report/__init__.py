# SPDX-License-Identifier: GPL-3.0-or-later
"""Self-contained HTML pages of plots, tables and pictures. All text is shown as it is."""

from .colours import colour_of, colours_of
from .page import Block, Details, Gallery, Image, Page, Section, Table
from .plot import Axes, Plot, Series
from .spreadsheet import to_csv

__all__ = [
    "Axes",
    "Block",
    "Details",
    "Gallery",
    "Image",
    "Page",
    "Plot",
    "Section",
    "Series",
    "Table",
    "colour_of",
    "colours_of",
    "to_csv",
]
