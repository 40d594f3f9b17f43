# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels that act on each cell alone, for a receiver that knows their gains."""

from dataclasses import dataclass
from typing import Self

from .. import kernel
from ..channels.chain import Samples
from ..inputs.settings import Table
from .draws import Draw

_NAMES = ("awgn", "iid-rayleigh")


@dataclass(frozen=True)
class CellChannel:
    """White noise, after independent Rayleigh gains if `name` says so, of which `erasures` are 0.

    The mean power gain is 1, with the erasures counted.
    """

    name: str = "awgn"
    erasures: float = 0.0

    @classmethod
    def read(cls, top: Table) -> Self:
        table = top.table("channel")
        channel = cls(table.choice("name", _NAMES, "awgn"), table.number("erasures", 0, 0, 0.99))
        if channel.erasures and channel.name == "awgn":
            table.refuse("erasures", "0 unless channel.name is iid-rayleigh")
        table.finish()
        return channel

    def carry(self, cells: Samples, noise_var: float, draw: Draw) -> tuple[Samples, Samples | None]:
        """The cells as received, and their gains unless those are all 1."""
        noise = kernel.awgn_channel(noise_var, draw.seed("noise"))
        if self.name == "awgn":
            return noise.apply(cells), None
        gains = kernel.iid_rayleigh_channel(self.erasures, draw.seed("fading")).gains(len(cells))
        return noise.apply(gains * cells), gains
