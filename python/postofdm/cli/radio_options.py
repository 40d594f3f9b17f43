# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that put link, tx and rx on a radio, and what those commands tell about it."""

import math
import time
import warnings
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from .. import profiles
from ..inputs.errors import InputError
from ..profiles import Profile
from ..radio import radio_sink, radio_source, resampling
from ..radio.device_names import EXAMPLES
from ..radio.flowgraph import RadioWarning, rate_warnings
from ..radio.gains import Gain, parse_gain
from ..radio.ranges import with_unit
from ..transfer.flowgraphs import Activity, RadioCounts
from .quantities import parse_quantity, positive_quantity
from .terminal import Bar, Terminal, counted

_RADIO_ONLY: tuple[str, ...] = ("freq", "ppm", "gain", "antenna", "duty", "duration")
_RADIO_ONLY += ("tx_device", "tx_gain", "tx_antenna")
_RECORDING_ONLY = ("format", "offset", "swap_iq", "scale", "recording_channel", "variable")
_SETTINGS: tuple[str, ...] = ("device", "model", "frequency", "sample_rate", "radio_rate")
_SETTINGS += ("gain", "gain_stages", "antenna")
# Clipping costs SNR only from about this share of the samples on.
_HARMFUL_CLIPPING = 1e-3
_LOG_SECONDS = 5.0
_MOST_PPM = 10_000

_Radio = TypeVar("_Radio", radio_sink, radio_source)


def add_radio_options(parser: ArgumentParser, *, sends: bool, receives: bool) -> None:
    group = parser.add_argument_group("radio")
    add, both = group.add_argument, sends and receives
    whose, hertz = "the receiver's " * both, positive_quantity("Hz")
    add("--device", metavar="ARGS", help=EXAMPLES)
    noted = "; a SigMF recording notes it" * (not receives)
    add("--freq", type=hertz, metavar="HZ", help=f"the carrier, such as 915M or 2.4G{noted}")
    add(
        "--ppm",
        type=_ppm,
        metavar="PPM",
        help="how far the crystals of the two ends may differ, which the search for the carrier "
        f"{'covers' if receives else 'needs room for'} (default: {profiles.USUAL_PPM})",
    )
    add(
        "--rate",
        type=hertz,
        metavar="HZ",
        help=f"the sample rate of the radio{'' if both else ' or the recording'}; the signal is "
        "resampled. A rate too low for the signal slows it down instead, on any radio (default: "
        "the profile's, or else the next above that the radio has, or else its highest)",
    )
    add(
        "--gain",
        *["--rx-gain"] * both,
        type=_gain,
        metavar="DB",
        help=f"{whose}gain, or its stages as in LNA=24,VGA=20{', or auto' * receives} (default: "
        "the middle of its range, with a HackRF's amplifier off)",
    )
    add(
        "--antenna",
        *["--rx-antenna"] * both,
        metavar="NAME",
        help=f"{whose}port (default: the driver's)",
    )
    if both:
        add("--tx-gain", type=_gain, metavar="DB", help="the same for the transmitter")
        add("--tx-antenna", metavar="NAME", help="the same for the transmitter")
        add("--tx-device", metavar="ARGS", help="a second radio to transmit (default: --device)")
    if sends:
        add(
            "--duty", type=_share, metavar="X", help="the largest share of time on air (default: 1)"
        )
    else:
        add(
            "--duration",
            type=positive_quantity("s"),
            metavar="SECONDS",
            help="give up after so long",
        )


def uses_radio(args: Namespace, for_recordings_too: Collection[str] = ()) -> bool:
    """Also refuses a radio without a frequency, and options that would have no effect."""
    if args.device is None:
        radio_only = (key for key in _RADIO_ONLY if key not in for_recordings_too)
        _refuse(args, radio_only, "needs a radio: add --device")
        if "recording" not in args:
            _refuse(args, ["rate"], "needs a radio: add --device, or change the profile's rate")
        return False
    _refuse(args, _RECORDING_ONLY, "is for a recording, and not for a radio")
    if args.freq is None:
        raise InputError("--device needs --freq, such as --freq 915M; there is no default")
    return True


def fitted_profile(args: Namespace, profile: Profile, terminal: Terminal) -> Profile:
    """The profile, slowed down if --rate cannot hold its signal, and searching as --ppm asks."""
    profile = _slowed_down(args, profile, terminal)
    if args.device is None:
        return profile
    ppm = profiles.USUAL_PPM if args.ppm is None else args.ppm
    profile = profiles.for_carrier(profile, args.freq, ppm, args.rate)
    reach = 1e6 * profile.max_offset * profile.carrier_spacing / args.freq
    if reach < 0.999 * ppm:
        terminal.warn(
            f"at this rate the band leaves room for crystals {reach:.3g} ppm apart, and not "
            f"{ppm:g}; if nothing is found, correct --freq at one end"
        )
    return profile


def _slowed_down(args: Namespace, profile: Profile, terminal: Terminal) -> Profile:
    needed = resampling.lowest_rate(resampling.bandwidth_of(profile))
    if args.rate is None or args.rate >= min(needed, profile.sample_rate):
        return profile
    if args.device is None and resampling.fits_recording(profile, args.rate):
        return profile
    terminal.warn(
        f"{profile.name} does not fit into {with_unit(args.rate, 'S/s')}, so it is slowed down to "
        "that rate; both ends need the same --rate"
    )
    slow = profiles.slowed_down(profile, args.rate)
    if args.device is not None:
        # The rate is now the signal's, and each radio picks one of its own to suit it.
        args.rate = None
    return slow


def gap(args: Namespace, profile: Profile) -> int:
    """The zeros after each burst that keep to --duty."""
    return math.ceil(profile.burst_samples(profile.packet_bytes) * (1 / (args.duty or 1) - 1))


def open_sink(
    args: Namespace, profile: Profile, device: str, gain: Gain, antenna: str | None
) -> radio_sink:
    return _open(radio_sink, args, profile, device, gain, antenna)


def open_source(args: Namespace, profile: Profile, device: str) -> radio_source:
    return _open(radio_source, args, profile, device, args.gain, args.antenna)


def _open(
    kind: type[_Radio],
    args: Namespace,
    profile: Profile,
    device: str,
    gain: Gain,
    antenna: str | None,
) -> _Radio:
    band = resampling.bandwidth_of(profile)
    # `status` gives these warnings, once it knows all the radios.
    with warnings.catch_warnings(action="ignore", category=RadioWarning):
        return kind(device, args.freq, profile.sample_rate, gain, antenna or "", args.rate, band)


@contextmanager
def status(terminal: Terminal, title: str, *radios: radio_sink | radio_source) -> Iterator[Bar]:
    """Tells how the radios are set, and gives a progress bar that also shows up in a log."""
    for radio in radios:
        terminal.say(_setting(radio))
    terminal.warn(*rate_warnings(*radios))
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
    if counts.overflows is None and any(isinstance(radio, radio_source) for radio in radios):
        terminal.say("Overflows: unknown, as this radio's driver may not report them.")
    if counts.underflows:
        terminal.warn(f"{counted(counts.underflows, 'underflow')} broke the signal up; {advice}")
    if counts.clipping and counts.clipping > _HARMFUL_CLIPPING:
        terminal.warn(f"{counts.clipping:.1%} of the received samples clipped; lower --gain")
    fields: dict[str, Any] = {}
    for radio in radios:
        settings = {key: getattr(radio, key) for key in _SETTINGS}
        if isinstance(radio, radio_sink):
            fields |= {"tx_radio": settings, "underflows": counts.underflows}
        else:
            fields |= {"rx_radio": settings, "overflows": counts.overflows}
            fields["clipping"] = counts.clipping
    return fields


def _refuse(args: Namespace, keys: Iterable[str], reason: str) -> None:
    for key in keys:
        if getattr(args, key, None) is not None:
            raise InputError(f"--{key.replace('_', '-')} {reason}")


def _setting(radio: radio_sink | radio_source) -> str:
    verb = "Transmitting" if isinstance(radio, radio_sink) else "Receiving"
    rate = with_unit(radio.radio_rate, "S/s")
    if resampling.differ(radio.radio_rate, radio.sample_rate):
        rate += f" (resampled; the signal has {with_unit(radio.sample_rate, 'S/s')})"
    gain = radio.gain if isinstance(radio.gain, str) else with_unit(radio.gain, "dB")
    if len(radio.gain_stages) > 1:
        gain += f" ({', '.join(f'{name} {value:g}' for name, value in radio.gain_stages.items())})"
    antenna = f", antenna {radio.antenna}" if radio.antenna else ""
    return (
        f"{verb} at {with_unit(radio.frequency, 'Hz')} and {rate}, gain {gain}{antenna} "
        f"({radio.model})."
    )


def _ppm(text: str) -> float:
    if not 0 <= (value := parse_quantity(text, "ppm")) <= _MOST_PPM:
        raise ArgumentTypeError(
            f"it is {text!r}, but must be from 0 to {_MOST_PPM}: it is a range either way, and no "
            "correction"
        )
    return value


def _gain(text: str) -> Gain:
    try:
        return parse_gain(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def _share(text: str) -> float:
    value = parse_quantity(text.removesuffix("%"), "") / (100 if text.endswith("%") else 1)
    if not 1e-3 <= value <= 1:
        raise ArgumentTypeError(f"it is {text!r}, but must be from 0.001 to 1")
    return value
