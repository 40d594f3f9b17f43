# SPDX-License-Identifier: GPL-3.0-or-later
"""Self-contained HTML pages of plots, tables and pictures. All text is shown as it is."""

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
    "to_csv",
]
