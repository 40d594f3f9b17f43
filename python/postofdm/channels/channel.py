# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole path from a transmitter's samples to a receiver's."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from ..settings import Table
from .chain import Chain
from .description import Stage, plain, positive
from .front_end import FrontEnd
from .interference import Interference
from .propagation import Propagation


@dataclass(frozen=True)
class Channel:
    """The transmitter's faults, propagation, offsets, interference, noise, the receiver's faults.

    The sample rate, the signal's power, the SNR and the seed are given when it is put to use.
    """

    propagation: Propagation = field(default_factory=Propagation)
    front_end: FrontEnd = field(default_factory=FrontEnd)
    interference: Interference = field(default_factory=Interference)

    @classmethod
    def from_dict(
        cls, settings: Mapping[str, Any], origin: str = "channel", folder: Path = Path()
    ) -> Self:
        """Read the keys of its three parts from one flat table. None means absent.

        Errors start with `origin`. A file of paths is looked for in `folder`.
        """
        if isinstance(settings, Mapping):
            settings = {
                key: os.fspath(value) if isinstance(value, Path) else plain(value)
                for key, value in settings.items()
                if value is not None
            }
        table = Table(settings, origin, folder=folder)
        channel = cls.from_table(table)
        table.finish()
        return channel

    @classmethod
    def from_table(cls, table: Table) -> Self:
        """The same, from a table that may have other keys too. The caller finishes it."""
        return cls(
            Propagation.from_table(table),
            FrontEnd.from_table(table),
            Interference.from_table(table),
        )

    def to_dict(self) -> dict[str, Any]:
        """Every setting in force, fit for JSON or TOML. A file's paths are written out."""
        return self.propagation.to_dict() | self.front_end.to_dict() | self.interference.to_dict()

    def chain(
        self,
        sample_rate: float,
        signal_power: float | None = None,
        snr_db: float | None = None,
        seed: int = 0,
    ) -> Chain:
        """The channel on numpy arrays.

        `snr_db` is `signal_power`, the mean power of the bursts going in, over the noise power in
        the whole sample rate. None adds no noise.
        """
        return Chain(self.stages(sample_rate, signal_power, snr_db, seed))

    def stages(
        self, sample_rate: float, signal_power: float | None, snr_db: float | None, seed: int
    ) -> list[Stage]:
        sample_rate = positive("sample_rate", sample_rate)
        if signal_power is None:
            if snr_db is not None or self.front_end.depends_on_level or self.interference.to_dict():
                raise ValueError(
                    "signal_power is missing, but the SNR and the levels of interference and "
                    "faults are relative to it; the link's bursts have 0.04"
                )
            signal_power = 1.0
        rms = math.sqrt(positive("signal_power", signal_power))
        if not (isinstance(plain(seed), int) and 0 <= seed < 2**64):
            raise ValueError(f"seed is {seed!r}, but must be a whole number from 0 to 2**64 - 1")
        noise = []
        if snr_db is not None:
            if not (isinstance(plain(snr_db), int | float) and snr_db >= -100):
                raise ValueError(f"snr_db is {snr_db!r}, but must be a number of at least -100")
            noise_var = float(signal_power) * 10 ** (-float(snr_db) / 10)
            noise.append(Stage("awgn_channel", {"noise_var": noise_var, "seed": seed}))
        return [
            *self.front_end.amplifier_stages(rms),
            *self.front_end.leak_stages(rms),
            *self.propagation.stages(sample_rate, seed),
            *self.front_end.oscillator_stages(sample_rate, seed),
            *self.interference.stages(sample_rate, float(signal_power), seed),
            *noise,
            *self.front_end.gain_stages(sample_rate, seed),
            *self.front_end.converter_stages(rms),
        ]


def by_name(name: str | Path, **settings: Any) -> Channel:
    """A named channel or a file of paths, with any other keys: by_name("eva", doppler=30)."""
    return Channel.from_dict({"file" if isinstance(name, Path) else "name": name, **settings})
