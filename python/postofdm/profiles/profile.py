# SPDX-License-Identifier: GPL-3.0-or-later
"""A profile: all that the two ends of a link must agree on, and the payload's defaults."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import kernel, pulses
from ..bindings.link import LARGEST_PAYLOAD_BYTES
from ..bindings.peak_reducer import HIGHEST_PAPR_DB, LOWEST_PAPR_DB
from ..constellations.own import as_pairs
from ..inputs import carriers as carrier_maps
from ..inputs.errors import InputError
from ..inputs.settings import Table, is_number
from ..pulses.pair_file import pair_to_dict
from .constellation import OWN, read_constellation
from .link_settings import LinkSettings
from .pulse import PULSE_PARAMETERS
from .trial import find_warnings
from .waveforms import WAVEFORM_KEYS, read_waveform
from .waveforms.pulse_shaped import PulseShaped

FORMAT_VERSION = 1
LONGEST_BURST = 2**23
_KEYS_BY_TABLE = {
    "": ("format", "name", "description", "sample_rate", "fft_size", "carriers", "max_papr_db"),
    "waveform.": WAVEFORM_KEYS,
    "payload.": ("constellation", "points", "code_rate", "packet_bytes"),
    "pilots.": ("carrier_spacing", "row_spacing", "boost_db"),
    "preamble.": ("periods", "max_offset"),
}
KEYS = tuple(table + key for table, keys in _KEYS_BY_TABLE.items() for key in keys)


@dataclass(frozen=True)
class Profile(LinkSettings):
    """A checked profile. Make one with `load` or `from_dict`, and vary it with `replace`."""

    def warnings(self) -> list[str]:
        """What a sender should know. This tries the link without noise."""
        return list(find_warnings(self))

    def replace(self, changes: Mapping[str, object], folder: Path | None = Path()) -> "Profile":
        """A checked copy with some keys changed, such as {"payload.constellation": "16qam"}.

        Another "waveform.name" starts that table afresh, and another "waveform.pulse" drops the
        old one's parameters and delta. New "payload.points" become the constellation. A key without
        a dot replaces its whole table. Files are looked for in `folder`.
        """
        return read_profile(changed_keys(self, changes), f"profile {self.name}", folder=folder)

    def with_pulse(self, pulse: pulses.PairSpec) -> "Profile":
        """A copy whose waveform is a designed pair, with that pair's FFT size and sample rate.

        If the FFT size changes, the carriers fill the same share of it, around carrier 0.
        """
        pair = pulses.load_pair(pulse)
        changes = {
            "name": self.name if isinstance(pulse, pulses.PulsePair) else Path(pulse).stem,
            "description": f"{self.name} with a designed pulse",
            "sample_rate": pair.sample_rate or self.sample_rate,
            "fft_size": pair.fft_size,
            "waveform": {"name": PulseShaped.name, "pulse": pair_to_dict(pair)},
        }
        if pair.fft_size != self.fft_size:
            count = 2 * round(len(self.carriers) * pair.fft_size / self.fft_size / 2)
            changes["carriers"] = max(count, 12)
            changes["preamble.max_offset"] = min(self.max_offset, pair.fft_size / 16)
        return self.replace(changes)

    def to_dict(self) -> dict[str, Any]:
        """Every key, as plain values that need no other file."""
        return {
            "format": FORMAT_VERSION,
            "name": self.name,
            "description": self.description,
            "sample_rate": self.sample_rate,
            "fft_size": self.fft_size,
            "carriers": carrier_maps.to_text(self.carriers),
            **({} if self.max_papr_db is None else {"max_papr_db": self.max_papr_db}),
            "waveform": self.waveform.to_dict(),
            "payload": {
                "constellation": self.constellation,
                "code_rate": self.code_rate,
                "packet_bytes": self.packet_bytes,
                **({"points": as_pairs(self.own_points)} if self.own_points else {}),
            },
            "pilots": {
                "carrier_spacing": self.pilot_carrier_spacing,
                "row_spacing": self.pilot_row_spacing,
                "boost_db": self.pilot_boost_db,
            },
            "preamble": {"periods": self.preamble_periods, "max_offset": self.max_offset},
        }

    def to_toml(self) -> str:
        """Every key. One that follows from the pulse is a comment, so the pulse can be changed."""
        values = self.to_dict()
        tables = {key: values.pop(key) for key in list(values) if isinstance(values[key], dict)}
        implied = self.waveform.implied_keys(self.fft_size)
        tables["waveform"] = {"# " * (k in implied) + k: v for k, v in tables["waveform"].items()}
        parts = [f"[{name}]\n{_assignments(table)}" for name, table in tables.items()]
        return "\n".join([_assignments(values), *parts])


def _assignments(values: Mapping[str, object]) -> str:
    lines = []
    for key, value in values.items():
        if isinstance(value, dict):
            lines.append(_assignments({f"{key}.{inner}": item for inner, item in value.items()}))
        else:
            # JSON's numbers, strings, booleans and lists are TOML's too.
            lines.append(f"{key} = {json.dumps(value, ensure_ascii=False)}\n")
    return "".join(lines)


def changed_keys(profile: Profile, changes: Mapping[str, object]) -> dict[str, Any]:
    """The profile's keys after changes as in `Profile.replace`, not yet checked."""
    values = profile.to_dict()
    changes = {key.lower(): value for key, value in changes.items()}
    if isinstance(changes.get("waveform.pulse"), pulses.PulsePair):
        changes.setdefault("waveform.name", PulseShaped.name)
    name = values["waveform"]["name"]
    if str(changes.get("waveform.name", name)).lower() != name:
        values["waveform"] = {}
    pulse = values["waveform"].get("pulse")
    if str(changes.get("waveform.pulse", pulse)).lower() != str(pulse).lower():
        for key in (*PULSE_PARAMETERS, "delta"):
            values["waveform"].pop(key, None)
    if "payload.points" in changes:
        values["payload"]["constellation"] = OWN
    for key, value in changes.items():
        section, _, inner = key.partition(".")
        if inner and isinstance(values.get(section), dict):
            values[section][inner] = value
        else:
            values[key] = value
    return values


def read_profile(
    values: object, origin: str, name: str = "custom", folder: Path | None = Path()
) -> Profile:
    """As `from_dict`, for keys that have no `base`."""
    top = Table(values, origin, folder=folder, places=KEYS)
    top.format_version(FORMAT_VERSION)
    payload, pilots, preamble = (top.table(key) for key in ("payload", "pilots", "preamble"))
    fft_size = top.integer("fft_size", 512, 16, 2**17)
    modes = kernel.payload_mode
    constellation, own_points = read_constellation(payload, modes.constellation_names(), "qpsk")
    profile = Profile(
        name=top.text("name", name),
        description=top.text("description", ""),
        sample_rate=top.number("sample_rate", 7.68e6, 1, 1e12),
        fft_size=fft_size,
        carriers=_read_carriers(top, fft_size),
        waveform=read_waveform(top.table("waveform"), fft_size),
        constellation=constellation,
        code_rate=payload.choice("code_rate", modes.code_rate_names(), "1/2"),
        packet_bytes=payload.integer("packet_bytes", 1000, 1, LARGEST_PAYLOAD_BYTES),
        pilot_carrier_spacing=pilots.integer("carrier_spacing", 4, 2, 64),
        pilot_row_spacing=pilots.integer("row_spacing", 4, 1, 64),
        pilot_boost_db=pilots.number("boost_db", 2, -6, 9),
        preamble_periods=preamble.integer("periods", 0, 0, 1024),
        max_offset=preamble.number("max_offset", min(8, fft_size / 16), 0, fft_size / 2),
        own_points=own_points,
        max_papr_db=_read_max_papr(top),
    )
    for table in (top, payload, pilots, preamble):
        table.finish()
    try:
        # The kernels know best which combinations work.
        samples = profile.burst_samples(profile.packet_bytes)
    except InputError as error:
        top.pass_on(error)
    if samples > LONGEST_BURST:
        top.fail(
            f"a burst takes {samples} samples, but must take at most {LONGEST_BURST}; use shorter "
            "packets or more carriers",
            "payload.packet_bytes",
        )
    return profile


def _read_max_papr(top: Table) -> float | None:
    given = top.value("max_papr_db", "none")
    if str(given).strip().lower() == "none":
        return None
    if not (is_number(given) and LOWEST_PAPR_DB <= given <= HIGHEST_PAPR_DB):
        top.refuse("max_papr_db", f'from {LOWEST_PAPR_DB:g} to {HIGHEST_PAPR_DB:g}, or "none"')
    return float(given)


def _read_carriers(top: Table, fft_size: int) -> tuple[int, ...]:
    given = top.value("carriers", 2 * round(fft_size * 150 / 512))
    try:
        return tuple(sorted(carrier_maps.parse(given, fft_size)))
    except InputError as error:
        top.pass_on(error)
