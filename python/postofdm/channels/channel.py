# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole path from a transmitter's samples to a receiver's."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..inputs.array_files import MAT, NPY
from ..inputs.errors import InputError, shown
from ..inputs.settings import Table
from ..plugins.registry import find_channel
from .chain import Chain
from .description import Stage, plain, positive
from .front_end import FrontEnd
from .impulse_response import ImpulseResponse
from .interference import Interference
from .measured import Measured
from .own import OwnChannel
from .propagation import MEASURED, Propagation, is_built_in

_CHOOSING_KEYS = ("name", "file", "function", "impulse_response")


@dataclass(frozen=True)
class Channel:
    """The transmitter's faults, propagation, offsets, interference, noise, the receiver's faults.

    The sample rate, the signal's power, the SNR and the seed are given when it is put to use.
    """

    propagation: Propagation | Measured | OwnChannel = field(default_factory=Propagation)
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
                key: _plain_setting(key, value)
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
            read_propagation(table),
            FrontEnd.from_table(table),
            Interference.from_table(table),
        )

    @property
    def name(self) -> str:
        return self.propagation.name

    def settings(self) -> dict[str, Any]:
        """As `to_dict`, but with any function or impulse response itself, for `from_dict`."""
        return self.propagation.settings() | self.front_end.to_dict() | self.interference.to_dict()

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
                raise InputError(
                    "signal_power is missing, but the SNR and the levels of interference and "
                    "faults are relative to it; the link's bursts have 0.04"
                )
            signal_power = 1.0
        rms = math.sqrt(positive("signal_power", signal_power))
        if not (isinstance(plain(seed), int) and 0 <= seed < 2**64):
            raise InputError(
                f"seed is {seed!r}, but must be a whole number from 0 to 2**64 - 1", "seed"
            )
        noise = []
        if snr_db is not None:
            if not (isinstance(plain(snr_db), int | float) and snr_db >= -100):
                raise InputError(
                    f"snr_db is {snr_db!r}, but must be a number of at least -100", "snr_db"
                )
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


ChannelSpec = str | Path | Channel | Callable[..., Any] | ImpulseResponse | NDArray[Any]


def by_name(name: ChannelSpec, **settings: Any) -> Channel:
    """A channel with any other keys: by_name("eva", doppler=30).

    In place of a name, it takes a file, a function, the taps of an impulse response or a Channel.
    """
    keys = keys_for(name)
    if keys is None:
        raise InputError(f"the channel is {shown(name)}, but must be a name, a file or a function")
    return Channel.from_dict(keys | settings)


def keys_for(channel: object) -> dict[str, Any] | None:
    """The keys that one value stands for, or None if it is no channel."""
    if isinstance(channel, Channel | Propagation | Measured | OwnChannel):
        return channel.settings()
    if isinstance(channel, ImpulseResponse | np.ndarray):
        return {"impulse_response": channel}
    if isinstance(channel, str | Path):
        return {"file" if isinstance(channel, Path) else "name": channel}
    return {"function": channel} if callable(channel) else None


def read_propagation(table: Table) -> Propagation | Measured | OwnChannel:
    """Whichever the table's keys describe."""
    given = {key: table.value(key) for key in table.given() if key in _CHOOSING_KEYS}
    name = str(given.get("name", ""))
    if "impulse_response" in given or name.lower() == MEASURED:
        return Measured.from_table(table, "impulse_response")
    for key in given.keys() & {"name", "file"}:
        if str(given[key]).lower().endswith((NPY, MAT)):
            return Measured.from_table(table, key)
    if "function" in given or (name and not is_built_in(name) and find_channel(name)):
        return OwnChannel.from_table(table)
    return Propagation.from_table(table)


def _plain_setting(key: str, value: Any) -> Any:
    if key == "impulse_response" and isinstance(value, np.ndarray):
        return ImpulseResponse(value)
    return os.fspath(value) if isinstance(value, Path) else plain(value)
