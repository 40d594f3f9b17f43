# SPDX-License-Identifier: GPL-3.0-or-later
"""How rx plays a recording: as it is told, and if that fails, as the recording turns out to be."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .. import profiles
from ..inputs.errors import InputError
from ..profiles import Profile
from ..radio import resampling
from ..radio.ranges import with_unit
from ..recordings import RecordingReader, RecordingSource, Tuning
from ..recordings.excerpt import Excerpt
from ..recordings.levels import levelled
from ..transfer import flowgraphs
from ..transfer.flowgraphs import Activity
from ..transfer.incoming import IncomingFile
from .quantities import positive_quantity, quantity
from .terminal import Terminal, counted

if TYPE_CHECKING:
    from ..recordings.search import Guess

# Each field of a tuning, and the option that fixes it.
_OPTIONS = {
    "sample_format": "format",
    "scale": "scale",
    "swap_iq": "swap_iq",
    "offset": "offset",
    "sample_rate": "rate",
    "channel": "recording_channel",
}
_MOST_CHANNELS_TRIED = 8
_OTHERWISE = "But the recording decodes otherwise"

Watch = Callable[[RecordingSource, Activity], object]


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "recording",
        "rx also reads WAV, GNU Radio's File Meta Sink, .sdriq, Universal Radio Hacker's files, "
        ".mat, .npy, text and archives. Unless the recording is a pipe, it finds the offset, swap, "
        "scale, --format and --rate by itself when nothing decodes.",
    ).add_argument
    add(
        "--offset",
        type=quantity("Hz"),
        metavar="HZ",
        help="the signal's centre less the recording's",
    )
    add("--swap-iq", action="store_true", default=None, help="I and Q are exchanged")
    add("--scale", type=positive_quantity(""), metavar="X", help="multiply the samples by X")
    add(
        "--recording-channel",
        type=_index,
        metavar="N",
        help="of a recording with several channels, counted from 0 (default: the first that "
        "decodes)",
    )
    add(
        "--variable",
        metavar="NAME",
        help="of a .mat, .npz or HDF5 file: the array, or two as in I,Q (default: the longest)",
    )


def _index(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"it is '{text}', but must be a whole number of at least 0")
    return int(text)


class Playback:
    """After `run`, `cause` tells why nothing decoded, if so."""

    def __init__(
        self, args: Namespace, reader: RecordingReader, profile: Profile, terminal: Terminal
    ) -> None:
        self._reader = reader
        self._terminal = terminal
        self._can_rewind = reader.contents.can_rewind
        self._any_format = not reader.contents.is_converted
        self._fixed = {field for field, key in _OPTIONS.items() if getattr(args, key) is not None}
        self._tuning = Tuning(
            reader.contents.sample_format,
            scale=args.scale or 1.0,
            swap_iq=bool(args.swap_iq),
            offset=args.offset or 0.0,
            sample_rate=args.rate or reader.contents.sample_rate,
            channels=reader.contents.channels,
            channel=args.recording_channel or 0,
        )
        if self._tuning.channel >= self._tuning.channels:
            raise InputError(
                f"--recording-channel is {self._tuning.channel}, but {reader.label} has "
                f"{counted(self._tuning.channels, 'channel')}, counted from 0"
            )
        self._chosen_profile = profile
        self.profile = self._fitted(profile)
        self.cause: str | None = None

    def run(self, incoming: IncomingFile, watch: Watch) -> Activity:
        first, activity = self._tuning, self._run_channel(incoming, watch)
        if self._tuning.channels == 1 or "channel" in self._fixed:
            return activity
        tried, cause = 1, self.cause
        most = min(first.channels, _MOST_CHANNELS_TRIED) if self._can_rewind else 1
        while tried < most and not (activity.counters["packets"] or activity.interrupted):
            self._tuning, self.cause = replace(first, channel=tried), None
            self._reader.rewind()
            activity, tried = self._run_channel(incoming, watch), tried + 1
            # Advice that is proven on any channel beats a description of the first.
            if self.cause and self.cause.startswith(_OTHERWISE):
                cause = self.cause
                break
        self.cause = cause
        found = activity.counters["packets"] or tried == 1
        which = f"channel {tried - 1} was" if found else f"channels 0 to {tried - 1} were"
        self._terminal.warn(
            f"{self._reader.label} has {first.channels} channels, of which {which} used; "
            "--recording-channel picks one"
        )
        return activity

    def _run_channel(self, incoming: IncomingFile, watch: Watch) -> Activity:
        activity, excerpt = self._play(incoming, watch)
        if incoming.complete or activity.interrupted:
            return activity
        is_doubtful = not activity.counters["packets"] or self._has_cost_packets(excerpt)
        if not (self._recentre(activity) or (is_doubtful and self._retune(excerpt, activity))):
            return activity
        self._reader.rewind()
        return self._play(incoming, watch)[0]

    def fields(self) -> dict[str, Any]:
        """For the JSON document."""
        tuning = self._tuning
        return {
            "files": self._reader.recording.files_by_role,
            "sample_format": tuning.sample_format.name,
            "sample_rate": tuning.rate(self.profile),
            "offset_hz": tuning.offset,
            "swap_iq": tuning.swap_iq,
            "scale": tuning.scale,
            "recording_channel": tuning.channel,
            "recording_channels": tuning.channels,
        }

    def _has_cost_packets(self, excerpt: Excerpt) -> bool:
        """Packets prove the tuning about right, but some survive an odd level or a wrong sign."""
        from ..recordings.search import likelier_formats

        if levelled(excerpt, self._tuning) != self._tuning:
            return True
        return self._any_format and bool(likelier_formats(excerpt, self._tuning))

    def _play(self, incoming: IncomingFile, watch: Watch) -> tuple[Activity, Excerpt]:
        source = RecordingSource(self._reader, self._tuning)
        chain = [source, *self._tuning.converters(self.profile)]
        activity = flowgraphs.receive(self.profile, chain, incoming.add, lambda a: watch(source, a))
        return activity, source.excerpt

    def _fitted(self, profile: Profile) -> Profile:
        """As on a radio, a rate too low to hold the signal is taken for the signal's own."""
        rate = self._tuning.rate(profile)
        if abs(self._tuning.offset) > rate / 2:
            raise InputError(
                f"--offset is {with_unit(self._tuning.offset, 'Hz')}, but must be within half of "
                f"the recording's {with_unit(rate, 'S/s')}"
            )
        if not resampling.differ(rate, profile.sample_rate):
            return profile
        rates = (
            f"the recording has {with_unit(rate, 'S/s')}, and the profile {profile.name} "
            f"{with_unit(profile.sample_rate, 'S/s')}"
        )
        if rate > resampling.LARGEST_RATIO * profile.sample_rate:
            raise InputError(f"{rates}; the ratio must be at most {resampling.LARGEST_RATIO}")
        if resampling.fits_recording(profile, rate):
            self._terminal.say(f"Resampling: {rates}.")
            return profile
        self._terminal.warn(
            f"{rates}, whose signal does not fit; the samples are taken as they are"
        )
        return profiles.slowed_down(profile, rate)

    def _recentre(self, activity: Activity) -> bool:
        """At the edge of the receiver's reach, some bursts are found and others are not."""
        rest = activity.mean("carrier_offset_hz") or 0.0
        if abs(rest) <= max(0.8 * self.profile.max_offset, 0.5) * self.profile.carrier_spacing:
            return False
        offset = float(f"{self._tuning.offset + rest:.4g}")
        fact = "the signal lies at the edge of the receiver's reach"
        if not self._can_rewind or "offset" in self._fixed:
            self._terminal.warn(f"{fact}; run rx with --offset {offset:.9g}")
            return False
        self._read_again(fact, f"--offset {offset:.9g}", replace(self._tuning, offset=offset))
        return True

    def _retune(self, excerpt: Excerpt, activity: Activity) -> bool:
        """Adopts a better tuning if there is one and it may, and otherwise sets `cause`."""
        # Importing scipy takes longer than a short recording does.
        from ..recordings.diagnosis import differences, observations
        from ..recordings.search import Guess, search

        tried = Guess(self._tuning, self.profile)
        others = self._other_profiles()
        found = search(excerpt, tried, others, self._any_format)
        # Sound headers prove the rate about right.
        has_headers = activity.counters["crc_failures"] > 0
        is_unsure = found is None or (
            found.is_rough and found.profile not in (self.profile, *others)
        )
        if is_unsure and not (has_headers or activity.counters["packets"]):
            found = self._at_any_rate(excerpt) or found
        if found is None:
            self.cause = observations(excerpt, tried, self._any_format, has_headers)
            return False
        changes = differences(tried, found)
        rate = found.profile.sample_rate
        known = (self.profile, self._chosen_profile, *others)
        if not any(p.name == found.profile.name and p.sample_rate == rate for p in known):
            fact = f"the signal was sent at {with_unit(rate, 'S/s')}"
            changes["signal_rate"] = fact, f"a profile with sample_rate = {rate:.9g}"
        if not changes:
            return False
        facts = ", and ".join(fact for fact, _ in changes.values())
        options = " ".join(option for _, option in changes.values() if option)
        if not self._can_rewind or changes.keys() & {"profile", *self._fixed}:
            self.cause = f"{_OTHERWISE}: {facts}"
            self.cause += f". Run rx with {options}" if options else ". Save it, and name the file"
            return False
        self._read_again(facts, options, found.tuning)
        self.profile = found.profile
        return True

    def _at_any_rate(self, excerpt: Excerpt) -> "Guess | None":
        """A stated rate may be a default that nobody set, such as 32000."""
        from ..recordings.search import Guess, search

        if self._tuning.sample_rate is None:
            return None
        unrated = Guess(replace(self._tuning, sample_rate=None), self._chosen_profile)
        return search(excerpt, unrated, [], self._any_format)

    def _read_again(self, facts: str, options: str, tuning: Tuning) -> None:
        saving = f" ({options} saves the search)" if options else ""
        self._terminal.warn(f"reading the recording again, as {facts}{saving}")
        self._tuning = tuning

    def _other_profiles(self) -> list[Profile]:
        others = [profiles.load(name) for name in profiles.names()]
        # A carried profile that cannot be read was overruled, or has been refused already.
        with suppress(ValueError):
            if carried := self._reader.profile():
                others.insert(0, carried)
        return [profile for profile in others if profile != self.profile]
