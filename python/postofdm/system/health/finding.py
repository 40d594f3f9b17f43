# SPDX-License-Identifier: GPL-3.0-or-later
"""The result of one check."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Finding:
    """After a mere warning, the blocks and the commands that send and simulate still work."""

    name: str
    verdict: Literal["ok", "warning", "failed"]
    detail: str
    remedy: str | None = None
