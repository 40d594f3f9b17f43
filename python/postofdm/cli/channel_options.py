# SPDX-License-Identifier: GPL-3.0-or-later
"""The command-line options that describe a simulated channel."""

import argparse
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from gnuradio import gr

from .. import channels, plugins
from ..blocks.channel import channel_model
from ..channels import Channel
from ..inputs.errors import InputError
from ..inputs.text_files import user_path
from .parser import OptionGroup
from .quantities import quantity


@dataclass(frozen=True)
class _Option:
    flag: str
    key: str
    unit: str
    help: str
    repeats: bool = False


_PROPAGATION = (
    _Option(
        "--doppler", "doppler", "Hz", "maximum shift (default: epa 5, eva 70, etu 300, else 10)"
    ),
    _Option("--delay-spread", "delay_spread", "s", "RMS, for tdl and exponential (default: 100ns)"),
    _Option("--k-factor", "k_factor_db", "dB", "direct over scattered power on the first path"),
    _Option("--los-doppler", "los_doppler", "", "direct ray's share of --doppler (default: 0.7)"),
)
_ERASURES = _Option(
    "--erasures", "erasures", "", "share of samples that iid-rayleigh erases (default: 0)"
)
_FAULTS = (
    _Option("--carrier-offset", "carrier_offset", "Hz", "shift of the carrier, such as -20k"),
    _Option("--clock-offset", "clock_offset_ppm", "ppm", "how fast the transmitter's clock runs"),
    _Option("--phase-noise", "phase_noise", "Hz", "oscillator linewidth at half power"),
    _Option("--iq-gain", "iq_gain_db", "dB", "gain of Q over I"),
    _Option("--iq-phase", "iq_phase_deg", "deg", "phase error of Q"),
    _Option("--dc-offset", "dc_offset_db", "dB", "DC power over the signal's"),
    _Option("--adc-bits", "adc_bits", "bits", "resolution of the receiver's converter"),
    _Option("--adc-backoff", "adc_backoff_db", "dB", "its full scale over the RMS (default: 14)"),
    _Option(
        "--amplifier-backoff",
        "amplifier_backoff_db",
        "dB",
        "saturation of the transmitter's Rapp amplifier over the signal's power",
    ),
    _Option("--amplifier-smoothness", "amplifier_smoothness", "", "its Rapp factor (default: 2)"),
    _Option("--carrier-leak", "carrier_leak_db", "dB", "the transmitter's DC over its signal"),
    _Option("--gain-step", "gain_step_db", "dB", "jumps of the receiver's gain, up and down"),
    _Option("--gain-step-rate", "gain_step_rate", "Hz", "jumps a second (default: 200)"),
)
_INTERFERENCE = (
    _Option("--tone", "tone_db", "dB", "a tone's power over the signal's; may be repeated", True),
    _Option(
        "--tone-frequency", "tone_frequency", "Hz", "once for each tone (default: random)", True
    ),
    _Option("--tone-bandwidth", "tone_bandwidth", "Hz", "modulates the tones to this width"),
    _Option("--tone-drift", "tone_drift", "Hz", "by how much the tones move in a second"),
    _Option("--impulses", "impulse_db", "dB", "power of short pulses over the signal's"),
    _Option("--impulse-length", "impulse_length", "s", "of each pulse (default: 10us)"),
    _Option("--impulse-rate", "impulse_rate", "Hz", "pulses a second (default: 500)"),
)
_MEASURED = (
    _Option("--tap-rate", "tap_rate", "Hz", "of its taps (default: the signal's sample rate)"),
    _Option("--snapshot-rate", "snapshot_rate", "Hz", "of its rows, if it varies in time"),
)
_OPTIONS = (*_PROPAGATION, _ERASURES, *_MEASURED, *_FAULTS, *_INTERFERENCE)
_FLAGS = {option.key: option.flag for option in _OPTIONS} | {
    "doppler_spectrum": "--doppler-spectrum",
    "impulse_response": "--impulse-response",
    "snr_db": "--snr",
    "seed": "--seed",
}


def add_propagation_options(parser: argparse.ArgumentParser, default: str) -> OptionGroup:
    """The paths and their Doppler alone."""
    group = parser.add_argument_group("channel")
    names = ", ".join(
        name for name in channels.names() + plugins.channel_names() if name != "table"
    )
    group.add_argument(
        "--channel", metavar="NAME", help=f"{names}, or a file of paths (default: {default})"
    )
    _add_options(group, _PROPAGATION)
    group.add_argument("--doppler-spectrum", metavar="SHAPE", help="jakes (default) or flat")
    return group


def add_channel_options(
    parser: argparse.ArgumentParser, name: str = "awgn", snr_db: float | None = None
) -> None:
    """The paths, noise, interference and front end. `name` and `snr_db` are the defaults."""
    channel = add_propagation_options(parser, name)
    parser.set_defaults(usual_channel=name)
    _add_options(channel, [_ERASURES])
    channel.add_argument(
        "--impulse-response",
        metavar="FILE",
        help="a measured channel in place of --channel: complex taps as .npy, .mat or text",
    )
    _add_options(channel, _MEASURED)
    channel.add_argument(
        "--snr",
        type=quantity("dB"),
        default=snr_db,
        metavar="DB",
        help="mean burst power over noise in the whole sample rate "
        f"(default: {'no noise' if snr_db is None else snr_db})",
    )
    channel.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of fading and noise (default: 0)"
    )
    _add_options(parser.add_argument_group("interference (default: none)"), _INTERFERENCE)
    _add_options(parser.add_argument_group("front-end faults (default: none)"), _FAULTS)


def _add_options(group: OptionGroup, options: Iterable[_Option]) -> None:
    for option in options:
        metavar = {"s": "SECONDS", "": "X"}.get(option.unit, option.unit.upper())
        group.add_argument(
            option.flag,
            action="append" if option.repeats else "store",
            dest=option.key,
            type=quantity(option.unit),
            metavar=metavar,
            help=option.help,
        )


@contextmanager
def errors_in_flags() -> Iterator[None]:
    """Make a channel's errors speak of the flags that were typed, and not of a scenario's keys."""
    try:
        yield
    except InputError as error:
        message = error.cause if error.origin == "channel" else str(error)
        if error.key == "name":
            message = message.replace("unknown name", "unknown channel")
        elif error.key in _FLAGS:
            keys = rf"(?:^|(?<=without ))({'|'.join(_FLAGS)})\b"
            message = re.sub(keys, lambda match: _FLAGS[match[1]], message)
        raise InputError(message) from None


def read_channel(args: argparse.Namespace, default: str | None = None) -> Channel:
    """The channel that the options ask for."""
    if str(args.channel).lower() == "table":
        raise InputError("give the table's file as the channel, such as --channel room.csv")
    settings = {key: vars(args).get(key) for key in _FLAGS if key not in ("snr_db", "seed")}
    with errors_in_flags():
        name = args.channel
        if name is None and settings["impulse_response"] is None:
            name = default or args.usual_channel
        return Channel.from_dict({"name": name, **settings})


def channel_files(args: argparse.Namespace) -> list[str]:
    """The files that the channel's options name."""
    is_file = args.channel is not None and args.channel.lower() not in channels.names()
    names = [args.channel if is_file else None, vars(args).get("impulse_response")]
    return [str(user_path(name)) for name in names if name]


def channel_block(
    args: argparse.Namespace, sample_rate: float, signal_power: float
) -> tuple[gr.basic_block, dict[str, object]]:
    """The block that the options ask for, and its settings with `snr_db` and `seed`."""
    channel = read_channel(args)
    with errors_in_flags():
        block = channel_model(channel, sample_rate, signal_power, args.snr, args.seed)
    return block, {**channel.to_dict(), "snr_db": args.snr, "seed": args.seed}
