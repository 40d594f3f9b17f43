# SPDX-License-Identifier: GPL-3.0-or-later
"""The coded modulation of ATSC 3.0 or DVB-T2: frames of bits to cells, and back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from ... import constellations, kernel
from ...constellations.own import coincidence
from ...inputs.settings import Table
from ...profiles import Profile
from ...profiles.constellation import OWN, read_constellation
from ..cell_channel import CellChannel
from ..draws import Draw
from ..frame_errors import BER, FER, ITERATIONS, add_frame
from ..metrics import Metric
from ..noise import Expense, Noise
from ..simulation import Simulation
from ..tally import Tally

_DISTANCES = Metric(
    "distances", "Distances", "mean", "Those that the demapper computed for a cell, in all passes."
)
# The demapper needs some noise to scale its soft bits by.
_LEAST_NOISE_VAR = 1e-8
_SQUARE = {"qpsk": 4, "16qam": 16, "64qam": 64, "256qam": 256}
_SIZES = _SQUARE | {f"{size}nuc": size for size in (16, 64, 256, 1024, 4096)}
_LDPC = "ldpc-"
# Short frames have all of a standard's rates.
_SHORT_FRAME = 16200


@dataclass(frozen=True)
class Bicm(Simulation):
    kind: ClassVar[str] = "bicm"
    trial: ClassVar[str] = "frame"
    uses_profiles: ClassVar[bool] = False

    standard: str
    length: int
    constellation: str
    points: tuple[complex, ...]
    code_rate: str
    channel: CellChannel
    rotated: bool
    method: str
    iterations: int
    feedback: int

    @classmethod
    def read(cls, table: Table, profile: Profile | None) -> Self:
        standard = table.choice("standard", ("atsc3", "dvbt2"), "atsc3")
        is_atsc = standard == "atsc3"
        if table.has(foreign := "rotated" if is_atsc else "points"):
            table.fail(f"{foreign} does not apply to {standard}", foreign)
        names, usual = ([*_SIZES, OWN], "16nuc") if is_atsc else ([*_SQUARE], "16qam")
        constellation, points = read_constellation(table, names, usual)
        if constellation == OWN and not points:
            table.fail(f"points is missing, which the constellation {OWN} needs")
        simulation = cls(
            Noise.read(table),
            standard,
            table.integer("length", 64800),
            constellation,
            points,
            _read_code_rate(table, standard),
            CellChannel.read(table),
            not is_atsc and table.flag("rotated", True),
            table.choice("method", kernel.demapper.methods(), "log-map"),
            table.integer("iterations", 50, 1, 10000),
            table.integer("feedback", 0, 0, 10000),
        )
        # The kernels know best which combinations exist.
        _ = simulation.expense
        return simulation

    def _codec(self) -> kernel.ldpc_bicm:
        size = _SIZES.get(self.constellation, len(self.points))
        mode = self.length, size, self.code_rate.removeprefix(_LDPC)
        receiver = self.method, self.iterations, self.feedback
        if self.standard == "atsc3":
            return kernel.atsc3_bicm(*mode, *receiver, self._other_points())
        return kernel.dvbt2_bicm(*mode, self.rotated, *receiver)

    def _other_points(self) -> object:
        """In place of ATSC's. DVB-T2's labels give the axes their bits in turn, as ATSC's do."""
        if self.constellation.endswith("qam"):
            return constellations.dvbt2(_SQUARE[self.constellation])
        return self.points if self.constellation == OWN else None

    def warnings(self) -> list[str]:
        return coincidence(self.points) if self.constellation == OWN else []

    @cached_property
    def expense(self) -> Expense:
        codec = self._codec()
        return Expense(1, codec.cells, codec.cells, codec.data_bits)

    def metrics(self) -> Sequence[Metric]:
        return FER, BER, ITERATIONS, _DISTANCES

    def cost(self) -> float:
        return self.length * (8 if self.feedback else 1)

    def definitions(self) -> dict[str, str]:
        return {
            "Trial": "One LDPC frame with no outer code, over new noise and gains. The receiver "
            "knows each cell's gain and the power of the noise.",
            "Noise": "SNR and Es/N0 are the cells' mean power at the receiver, erased ones "
            "included, over the noise power. Eb is that energy for each data bit.",
        }

    def run(self, draws: Iterable[Draw], tally: Tally) -> None:
        codec, noise_var = self._codec(), self.noise_var
        for draw in draws:
            bits = draw.generator("data").integers(2, size=codec.data_bits, dtype=np.uint8)
            cells, gains = self.channel.carry(codec.encode(bits), noise_var, draw)
            before = codec.distances
            frame = codec.decode_soft(cells, max(noise_var, _LEAST_NOISE_VAR), gains)
            add_frame(tally, np.count_nonzero(frame.bits != bits), len(bits), frame.iterations)
            tally.add(_DISTANCES.key, codec.distances - before, codec.cells)


def _read_code_rate(table: Table, standard: str) -> str:
    """As a profile spells it, though here the code is LDPC without saying."""
    given = table.value("code_rate", "10/15" if standard == "atsc3" else "2/3")
    rate = str(given).strip().lower().removeprefix(_LDPC)
    if rate not in (rates := kernel.ldpc_code.rates(standard, _SHORT_FRAME)):
        table.refuse("code_rate", f"one of {', '.join(rates)}, with or without {_LDPC}")
    return _LDPC + rate
