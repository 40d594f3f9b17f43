# SPDX-License-Identifier: GPL-3.0-or-later
"""List the built-in profiles, print one as TOML to save and edit, or check a file of your own."""

from argparse import ArgumentParser, Namespace
from typing import Any

from .. import plugins, profiles
from ..inputs.errors import InputError
from ..profiles import Profile
from .terminal import Outcome, Terminal


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        nargs="?",
        help="a built-in profile to print as TOML, or a TOML file to check and sum up",
    )
    parser.add_argument(
        "--toml", action="store_true", help="print a file too, with its defaults and taps filled in"
    )


def run(args: Namespace, terminal: Terminal) -> Outcome:
    if args.toml and args.name is None:
        raise InputError("--toml needs the NAME of a profile")
    if args.name is not None:
        profile = profiles.load(args.name)
        whole = args.toml or args.name.lower() in _names()
        terminal.show(profile.to_toml().rstrip() if whole else _summary(args.name, profile))
        terminal.warn(*profile.warnings())
        return Outcome({**_figures(profile), "settings": profile.to_dict()})
    built_in = [profiles.load(name) for name in _names()]
    terminal.show_table(
        ["profile", ">MS/s", ">carriers", "payload", ">Mbit/s", "description"], map(_row, built_in)
    )
    return Outcome({"default": profiles.DEFAULT, "profiles": list(map(_figures, built_in))})


def _names() -> list[str]:
    return profiles.names() + plugins.waveform_names()


def _summary(file: str, profile: Profile) -> str:
    milliseconds = 1e3 * profile.burst_samples(profile.packet_bytes) / profile.sample_rate
    rows = {
        "waveform": profile.waveform.summary(),
        "carriers": f"{len(profile.carriers)} of {profile.fft_size}, "
        f"{profile.carrier_spacing / 1e3:.4g} kHz apart, at {profile.sample_rate / 1e6:g} MS/s",
        "payload": f"{profile.constellation} at rate {profile.code_rate}, "
        f"{profile.packet_bytes} bytes a packet",
        "pilots": f"every {profile.pilot_carrier_spacing} carriers and "
        f"{profile.pilot_row_spacing} rows",
        "bursts": f"{milliseconds:.3g} ms each, {profile.bit_rate / 1e6:.3g} Mbit/s back to back",
    }
    lines = (f"  {heading:<9} {text}" for heading, text in rows.items())
    return "\n".join([f"{file} is a valid profile; --toml prints every key.", *lines])


def _row(profile: Profile) -> list[str]:
    return [
        profile.name,
        f"{profile.sample_rate / 1e6:g}",
        f"{len(profile.carriers)}/{profile.fft_size}",
        f"{profile.constellation} {profile.code_rate}",
        f"{profile.bit_rate / 1e6:.2f}",
        profile.description + (" (the default)" if profile.name == profiles.DEFAULT else ""),
    ]


def _figures(profile: Profile) -> dict[str, Any]:
    return {
        "name": profile.name,
        "description": profile.description,
        "waveform": profile.waveform.name,
        "sample_rate": profile.sample_rate,
        "fft_size": profile.fft_size,
        "carriers": len(profile.carriers),
        "constellation": profile.constellation,
        "code_rate": profile.code_rate,
        "packet_bytes": profile.packet_bytes,
        "burst_samples": profile.burst_samples(profile.packet_bytes),
        "bit_rate": profile.bit_rate,
    }
