# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' text, made fit for HTML, SVG and CSV."""

import html
import re

# What XML forbids, and what would move a terminal's cursor.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def escaped(text: str) -> str:
    return html.escape(printable(text))
