# SPDX-License-Identifier: GPL-3.0-or-later
"""The colours of curves. A profile has the same one in every report."""

import zlib
from collections.abc import Sequence

# Okabe and Ito's colours, which stay apart for colour-blind readers, and then Tol's.
PALETTE = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255"),
    *("#999933", "#332288", "#ee3377", "#117733", "#777777", "#aa4499", "#33bbaa", "#663333"),
)
_RESERVED = (
    *("fbmc", "ofdm", "ufofdm", "pops", "fbmc-phydyas"),
    *("fbmc-osb", "ftn", "bfdm", "fmt", "fbmc-narrow"),
)


def colour_of(name: str) -> int:
    """A profile's place in the palette."""
    if name in _RESERVED:
        return _RESERVED.index(name)
    return len(_RESERVED) + zlib.crc32(name.encode(errors="replace")) % (
        len(PALETTE) - len(_RESERVED)
    )


def colours_of(names: Sequence[str]) -> dict[str, int]:
    """The same for profiles in one plot. Where two would be alike, the later name gives way."""
    chosen: dict[str, int] = {}
    for name in sorted(set(names), key=lambda name: (name not in _RESERVED, name)):
        colour = colour_of(name)
        while colour in chosen.values():
            colour += 1
        chosen[name] = colour
    return chosen
