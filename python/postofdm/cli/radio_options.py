# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that put link, tx and rx on a radio, and what those commands tell about it."""

import math
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from .. import resampling
from ..profiles import Profile
from ..radio import radio_sink, radio_source
from ..radio.device_names import EXAMPLES
from ..radio.flowgraph import AUTOMATIC_GAIN
from ..radio.ranges import with_unit
from ..transfer.flowgraphs import Activity, RadioCounts
from .quantities import allow_negative_values, parse_quantity, parse_radio_hertz
from .terminal import Bar, Terminal, counted

_KEYS = (
    "freq",
    "rate",
    "gain",
    "antenna",
    "duty",
    "duration",
    "tx_device",
    "tx_gain",
    "tx_antenna",
)
# Clipping costs SNR only from about this share of the samples on.
_HARMFUL_CLIPPING = 1e-3
_LOG_SECONDS = 5.0


def add_radio_options(parser: ArgumentParser, *, sends: bool, receives: bool) -> None:
    allow_negative_values(parser)
    group = parser.add_argument_group("radio")
    add, whose = group.add_argument, "the receiver's " if sends and receives else ""
    add("--device", metavar="ARGS", help=EXAMPLES)
    add("--freq", type=parse_radio_hertz, metavar="HZ", help="the carrier, such as 915M or 2.4G")
    add(
        "--rate",
        type=parse_radio_hertz,
        metavar="HZ",
        help="the radio's sample rate, to which the signal is resampled; a rate too low to hold "
        "the signal replaces the profile's (default: the nearest to the profile's)"
        + ("" if sends else "; for a recording, the rate that it was taken at"),
    )
    add(
        "--gain",
        type=_gain,
        metavar="DB",
        help=f"{whose}gain{', or auto' * receives} (default: the middle of its range)",
    )
    add("--antenna", metavar="NAME", help=f"{whose}port (default: the driver's)")
    if sends and receives:
        add("--tx-gain", type=_gain, metavar="DB", help="the same for the transmitter")
        add("--tx-antenna", metavar="NAME", help="the same for the transmitter")
        add("--tx-device", metavar="ARGS", help="a second radio to transmit (default: --device)")
    if sends:
        add(
            "--duty", type=_share, metavar="X", help="the largest share of time on air (default: 1)"
        )
    else:
        add("--duration", type=_seconds, metavar="SECONDS", help="give up after so long")


def uses_radio(args: Namespace, also_for_recordings: Collection[str] = ()) -> bool:
    """Also refuses a radio without a frequency, and a radio's options without a radio."""
    if args.device is None:
        keys = (key for key in _KEYS if key not in also_for_recordings)
        if given := [key for key in keys if getattr(args, key, None) is not None]:
            raise ValueError(f"--{given[0].replace('_', '-')} needs a radio: add --device")
        return False
    if args.freq is None:
        raise ValueError("--device needs --freq, such as --freq 915M; there is no default")
    return True


def fitted_profile(args: Namespace, profile: Profile, terminal: Terminal) -> Profile:
    """The profile, slowed down to --rate if that cannot hold its signal."""
    needed = resampling.lowest_rate(resampling.bandwidth_of(profile))
    if args.rate is None or args.rate >= min(needed, profile.sample_rate):
        return profile
    terminal.warn(
        f"{profile.name} does not fit into {with_unit(args.rate, 'S/s')}, so it is slowed down to "
        "that rate; both ends need the same --rate"
    )
    return profile.replace({"sample_rate": args.rate})


def gap(args: Namespace, profile: Profile) -> int:
    """The zeros after each burst that keep to --duty."""
    return math.ceil(profile.burst_samples(profile.packet_bytes) * (1 / (args.duty or 1) - 1))


def open_sink(
    args: Namespace, profile: Profile, device: str, gain: float | None, antenna: str | None
) -> radio_sink:
    band = resampling.bandwidth_of(profile)
    return radio_sink(device, args.freq, profile.sample_rate, gain, antenna or "", args.rate, band)


def open_source(args: Namespace, profile: Profile, device: str) -> radio_source:
    band, antenna = resampling.bandwidth_of(profile), args.antenna or ""
    return radio_source(device, args.freq, profile.sample_rate, args.gain, antenna, args.rate, band)


@contextmanager
def status(terminal: Terminal, title: str, *radios: radio_sink | radio_source) -> Iterator[Bar]:
    """Tells how the radios are set, and gives a progress bar that also shows up in a log."""
    for radio in radios:
        terminal.say(_setting(radio))
    next_line = time.monotonic() + _LOG_SECONDS
    with terminal.bar(title) as bar:

        def move(done: int, total: int | None, note: str = "") -> None:
            nonlocal next_line
            bar(done, total, note)
            if not terminal.is_live and time.monotonic() > next_line:
                next_line = time.monotonic() + _LOG_SECONDS
                terminal.say(f"{title}: {note}")

        yield move


def report(
    terminal: Terminal, activity: Activity, *radios: radio_sink | radio_source
) -> dict[str, Any]:
    """Warns of what went wrong in the radios, and returns their JSON fields."""
    counts = activity.radio or RadioCounts()
    advice = "close other programs, or lower --rate"
    if counts.overflows:
        terminal.warn(f"{counted(counts.overflows, 'overflow')} lost received samples; {advice}")
    if counts.underflows:
        terminal.warn(f"{counted(counts.underflows, 'underflow')} broke the signal up; {advice}")
    if counts.clipping and counts.clipping > _HARMFUL_CLIPPING:
        terminal.warn(f"{counts.clipping:.1%} of the received samples clipped; lower --gain")
    fields: dict[str, Any] = {}
    for radio in radios:
        keys = ("device", "model", "frequency", "sample_rate", "radio_rate", "gain", "antenna")
        settings = {key: getattr(radio, key) for key in keys}
        if isinstance(radio, radio_sink):
            fields |= {"tx_radio": settings, "underflows": counts.underflows}
        else:
            fields |= {"rx_radio": settings, "overflows": counts.overflows}
            fields["clipping"] = counts.clipping
    return fields


def _setting(radio: radio_sink | radio_source) -> str:
    verb = "Transmitting" if isinstance(radio, radio_sink) else "Receiving"
    rate = with_unit(radio.radio_rate, "S/s")
    if resampling.differ(radio.radio_rate, radio.sample_rate):
        rate += f" (resampled; the signal has {with_unit(radio.sample_rate, 'S/s')})"
    gain = radio.gain if isinstance(radio.gain, str) else with_unit(radio.gain, "dB")
    antenna = f", antenna {radio.antenna}" if radio.antenna else ""
    return (
        f"{verb} at {with_unit(radio.frequency, 'Hz')} and {rate}, gain {gain}{antenna} "
        f"({radio.model})."
    )


def _gain(text: str) -> float | str:
    return AUTOMATIC_GAIN if text.lower() == AUTOMATIC_GAIN else parse_quantity(text, "dB")


def _share(text: str) -> float:
    value = parse_quantity(text.removesuffix("%"), "") / (100 if text.endswith("%") else 1)
    if not 1e-3 <= value <= 1:
        raise ArgumentTypeError(f"it is {text!r}, but must be from 0.001 to 1")
    return value


def _seconds(text: str) -> float:
    if (value := parse_quantity(text, "s")) <= 0:
        raise ArgumentTypeError(f"it is {text!r}, but must be above 0")
    return value
