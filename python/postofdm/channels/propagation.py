# SPDX-License-Identifier: GPL-3.0-or-later
"""What happens between the antennas: paths, their powers and their Doppler spectrum."""

import math
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .. import kernel
from ..inputs.errors import InputError
from ..inputs.settings import Table, bare_word, in_seconds, is_number, suggestion
from ..inputs.text_files import is_file_name
from ..plugins import registry
from .description import Stage, check_fields, given_fields, per_sample, positive
from .path_file import LONGEST_DELAY, MOST_PATHS, POWER_LIMIT_DB, read_paths
from .standards import LTE_DOPPLERS, LTE_PROFILES, TDL_DIRECT_POWERS_DB, TDL_PROFILES

_NAMES = (
    "awgn",
    "rayleigh",
    "rice",
    *LTE_PROFILES,
    *TDL_PROFILES,
    "exponential",
    "iid-rayleigh",
    "table",
)
MEASURED = "measured"
SPECTRA = ("jakes", "flat")
USUAL_DOPPLER = 10.0
USUAL_DELAY_SPREAD = 100e-9

_SPELLINGS = {bare_word(name): name for name in _NAMES} | {
    "flatrayleigh": "rayleigh",
    "rician": "rice",
}
_LONGEST_DELAY_SAMPLES = 2**20

registry.reserve("channel", [*_SPELLINGS, MEASURED])


def names() -> list[str]:
    return list(_NAMES)


@dataclass(frozen=True, eq=False)
class Paths:
    """Delays in samples, linear powers that sum to 1, and each path's linear Rice factor."""

    delays: NDArray[np.float64]
    powers: NDArray[np.float64]
    k_factors: NDArray[np.float64]

    @property
    def delay_spread(self) -> float:
        """The RMS delay spread in samples."""
        return math.sqrt(self.powers @ (self.delays - self.powers @ self.delays) ** 2)


@dataclass(frozen=True)
class Propagation:
    """A channel of unit mean power, in seconds and hertz.

    A field left as None takes the named channel's default, or stays None if it does not apply.
    """

    name: str = "awgn"
    doppler: float | None = None
    """The maximum Doppler shift. 0 makes each draw static."""
    doppler_spectrum: str | None = None
    delay_spread: float | None = None
    """The RMS delay spread of the TDL and exponential channels."""
    k_factor_db: float | None = None
    """Direct over scattered power on the first path."""
    los_doppler: float | None = None
    """The direct ray's shift as a fraction of `doppler`."""
    erasures: float | None = None
    """The share of cells that iid-rayleigh erases."""
    delays: tuple[float, ...] | None = None
    powers_db: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        check_fields(self)

    @classmethod
    def from_table(cls, table: Table) -> Self:
        """Read this class's keys, and `file`."""
        return cls(**cls.read_fields(table))

    @classmethod
    def read_fields(cls, table: Table) -> dict[str, Any]:
        name, file = _read_name(table)
        values: dict[str, Any] = {"name": name}
        if name == "iid-rayleigh":
            values["erasures"] = table.number("erasures", 0.0, 0, 0.99)
        elif name != "awgn":
            values |= _read_fading(table, name)
        if file is not None:
            if table.has("delays") or table.has("powers_db"):
                table.fail("give either a file of paths or delays and powers_db, not both")
            delays, powers_db = read_paths(file)
            values |= {"delays": tuple(delays), "powers_db": tuple(powers_db)}
        elif name == "table":
            values |= _read_path_lists(table)
        for key in (field.name for field in fields(cls)):
            if key not in values and table.has(key):
                needs = key == "los_doppler" and "doppler" in values
                table.fail(f"{key} does not apply to {name}{' without k_factor_db' * needs}", key)
        return values

    def to_dict(self) -> dict[str, Any]:
        return given_fields(self)

    settings = to_dict

    def paths(self, sample_rate: float) -> Paths:
        """The paths at a sample rate. awgn and iid-rayleigh have a single one."""
        sample_rate = positive("sample_rate", sample_rate)
        delays, powers = self._delays_and_powers(sample_rate)
        if len(delays) > MOST_PATHS or delays.max() > _LONGEST_DELAY_SAMPLES:
            raise InputError(
                f"{self.name} has {len(delays)} paths over {delays.max():.0f} samples, but must "
                f"have at most {MOST_PATHS} over {_LONGEST_DELAY_SAMPLES}; delays are in seconds"
            )
        k_factors = np.zeros(len(delays))
        first = np.argmin(delays)
        if self.name == "awgn":
            k_factors[first] = math.inf
        elif self.name in TDL_DIRECT_POWERS_DB:
            k_factors[first] = 10 ** (TDL_DIRECT_POWERS_DB[self.name] / 10) / powers[first]
            powers[first] *= 1 + k_factors[first]
        elif self.k_factor_db is not None:
            k_factors[first] = 10 ** (self.k_factor_db / 10)
        return Paths(delays, powers / powers.sum(), k_factors)

    def fading(
        self, sample_rate: float, seed: int = 0, tx_antennas: int = 1, rx_antennas: int = 1
    ) -> kernel.fading_channel:
        """The fading alone, for any number of antennas."""
        if self.doppler is None:
            raise InputError(
                f"name is {self.name!r}, but must be a channel with fading paths", "name"
            )
        (stage,) = self.stages(sample_rate, seed)
        return kernel.fading_channel(
            **stage.arguments, tx_antennas=tx_antennas, rx_antennas=rx_antennas
        )

    def stages(self, sample_rate: float, seed: int) -> list[Stage]:
        if self.erasures is not None:
            return [Stage("iid_rayleigh_channel", {"erasures": self.erasures, "seed": seed})]
        if self.doppler is None:
            return []
        paths = self.paths(sample_rate)
        arguments = {
            "delays": paths.delays.tolist(),
            "powers": paths.powers.tolist(),
            "doppler": per_sample("doppler", self.doppler, sample_rate),
            "seed": seed,
            "doppler_spectrum": self.doppler_spectrum,
            "k_factors": paths.k_factors.tolist(),
            "los_doppler": self.los_doppler or 0.0,
        }
        return [Stage("fading_channel", arguments)]

    def _delays_and_powers(
        self, sample_rate: float
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        if self.delay_spread is None:
            seconds, profile = 1e-9, LTE_PROFILES.get(self.name, ((0, 0),))
        elif self.name == "exponential":
            return _exponential_profile(self.delay_spread, sample_rate)
        else:
            seconds, profile = self.delay_spread, TDL_PROFILES[self.name]
        if self.delays and self.powers_db:
            seconds, profile = 1.0, tuple(zip(self.delays, self.powers_db, strict=True))
        delays, powers_db = np.array(profile, float).T
        return delays * seconds * sample_rate, 10 ** (powers_db / 10)


def _exponential_profile(
    delay_spread: float, sample_rate: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """A path on each sample, with powers r^k, until less than 1e-4 of the power is left out."""
    spread = delay_spread * sample_rate
    # Solves spread^2 = r / (1 - r)^2, the variance of the geometric distribution.
    ratio = (2 * spread / (1 + math.sqrt(1 + 4 * spread**2))) ** 2
    if ratio == 0:
        return np.zeros(1), np.ones(1)
    if spread > MOST_PATHS / 10:
        limit = f"at most {MOST_PATHS / 10 / sample_rate:.3g} s at this sample rate"
        raise InputError(f"delay_spread is {delay_spread:g} s, but must be {limit}", "delay_spread")
    delays = np.arange(math.ceil(math.log(1e-4) / math.log(ratio)) + 1.0)
    return delays, ratio**delays


def is_built_in(name: str) -> bool:
    return bare_word(name) in _SPELLINGS


def _read_name(table: Table) -> tuple[str, Path | None]:
    """The channel's name and its file of paths, if any. A file may also stand as the name."""
    file = table.path("file") if table.has("file") else None
    typed = table.text("name", "table" if file or table.has("delays") else "awgn").strip()
    name = _SPELLINGS.get(bare_word(typed))
    if name is None and file is None and is_file_name(typed):
        return "table", table.path("name")
    if name is None:
        known = [*_NAMES, MEASURED, *registry.channel_names()]
        key = f"{table.prefix}name: " if table.prefix else ""
        table.fail(f"{key}unknown name {typed!r}; {suggestion(typed, known)}", "name")
    if file is not None and name != "table":
        table.fail(f"file does not apply to {name}", "file")
    return name, file


def _read_fading(table: Table, name: str) -> dict[str, Any]:
    values: dict[str, Any] = {
        "doppler": table.number("doppler", LTE_DOPPLERS.get(name, USUAL_DOPPLER), low=0),
        "doppler_spectrum": table.choice("doppler_spectrum", SPECTRA, "jakes"),
    }
    if name in TDL_PROFILES or name == "exponential":
        values["delay_spread"] = table.seconds("delay_spread", USUAL_DELAY_SPREAD, LONGEST_DELAY)
    if name == "rice" or (table.has("k_factor_db") and name not in TDL_DIRECT_POWERS_DB):
        values["k_factor_db"] = table.number("k_factor_db", 10.0, -100, 100)
    if "k_factor_db" in values or name in TDL_DIRECT_POWERS_DB:
        values["los_doppler"] = table.number("los_doppler", 0.7, -1, 1)
    return values


def _read_path_lists(table: Table) -> dict[str, tuple[float, ...]]:
    lists = {}
    for key, low, high, unit in (
        ("delays", 0, LONGEST_DELAY, "seconds"),
        ("powers_db", -POWER_LIMIT_DB, POWER_LIMIT_DB, "dB"),
    ):
        if not table.has(key):
            table.fail(f"{key} is missing: give a file of paths, or delays and powers_db")
        values = table.value(key)
        if is_list := isinstance(values, list) and values:
            values = list(map(in_seconds, values)) if unit == "seconds" else values
        if not (is_list and all(is_number(value) and low <= value <= high for value in values)):
            table.refuse(key, f"a list of numbers from {low:g} to {high:g} {unit}")
        lists[key] = tuple(float(value) for value in values)
    if len(lists["delays"]) != len(lists["powers_db"]):
        table.refuse("powers_db", f"as long as delays, which has {len(lists['delays'])} values")
    return lists
