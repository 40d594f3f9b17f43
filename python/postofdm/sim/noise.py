# SPDX-License-Identifier: GPL-3.0-or-later
"""The noise level as SNR, Es/N0 or Eb/N0."""

import math
from dataclasses import dataclass
from typing import Self

from ..inputs.settings import Table

LABELS = {"snr_db": "SNR (dB)", "esn0_db": "Es/N0 (dB)", "ebn0_db": "Eb/N0 (dB)"}


@dataclass(frozen=True)
class Expense:
    """A transmitter spends `samples` of mean `power` on `cells` data cells with `bits` of data."""

    power: float
    samples: float
    cells: float
    bits: float

    def signal(self, key: str) -> float:
        """The numerator of the ratio `key`. N0 is the noise power per complex sample."""
        energy = self.power * self.samples
        shares = {"snr_db": self.samples, "esn0_db": self.cells, "ebn0_db": self.bits}
        return energy / shares[key]


@dataclass(frozen=True)
class Noise:
    """`key` is one of LABELS. A level of None means no noise."""

    key: str = "snr_db"
    level_db: float | None = None

    @classmethod
    def read(cls, table: Table) -> Self:
        given = [key for key in LABELS if table.has(key)]
        if len(given) > 1:
            table.fail(f"{' and '.join(given)} both set the noise; keep one", given[0])
        return cls(given[0], table.number(given[0], None, -60, 200)) if given else cls()

    def to_dict(self) -> dict[str, float]:
        return {} if self.level_db is None else {self.key: self.level_db}

    def variance(self, expense: Expense) -> float:
        """Per complex sample."""
        if self.level_db is None:
            return 0.0
        return expense.signal(self.key) * 10 ** (-self.level_db / 10)

    def levels(self, expense: Expense) -> dict[str, float]:
        """This noise in all three measures, or nothing if there is none."""
        if self.level_db is None:
            return {}
        given = expense.signal(self.key)
        return {key: self.level_db + 10 * math.log10(expense.signal(key) / given) for key in LABELS}
