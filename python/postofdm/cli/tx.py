# SPDX-License-Identifier: GPL-3.0-or-later
"""Turn a file into bursts, and send them on a radio or write them to a recording or a pipe."""

from argparse import ArgumentParser, Namespace
from typing import Any

from .. import recordings
from ..files.streams import output_label
from ..inputs.errors import InputError
from ..profiles import Profile
from ..radio import resampling
from ..transfer import flowgraphs, on_air
from ..transfer.outgoing import OutgoingFile, open_outgoing
from . import radio_options, transfer_options, transfer_report
from .terminal import Outcome, Status, Terminal, counted


def add_arguments(parser: ArgumentParser) -> None:
    transfer_options.add_sending_arguments(parser)
    transfer_options.add_recording_argument(parser)
    radio_options.add_radio_options(parser, sends=True, receives=False)
    parser.usage = "%(prog)s IN (RECORDING | --device ARGS --freq HZ) [OPTIONS]"


def run(args: Namespace, terminal: Terminal) -> Outcome:
    if radio_options.uses_radio(args, ["freq"]) == (args.recording is not None):
        raise InputError("name either a RECORDING or a --device to send to")
    if args.recording is None:
        return _to_radio(args, _profile(args, [], terminal), terminal)
    recording = recordings.locate(args.recording, args.format)
    transfer_options.check_outputs(args, [args.input], recording.files)
    profile = _profile(args, recording.files, terminal)
    rate = args.rate or profile.sample_rate
    if rate > resampling.LARGEST_RATIO * profile.sample_rate:
        raise InputError(f"--rate must be at most {resampling.LARGEST_RATIO} times the profile's")
    converters = resampling.converters(profile.sample_rate, rate, resampling.bandwidth_of(profile))
    with (
        recordings.RecordingSink(recording, profile, rate, args.freq) as sink,
        open_outgoing(args.input, profile.packet_bytes) as outgoing,
        terminal.bar(profile.name) as bar,
    ):
        total = args.repeat * outgoing.manifest.packets
        activity = flowgraphs.transmit(
            profile,
            outgoing.packets(args.repeat),
            [*converters, sink],
            lambda now: bar(now.sent, total, f"{now.sent:,}/{total:,} packets"),
        )
        if activity.interrupted:
            raise KeyboardInterrupt
        sink.commit()
    duration = sink.samples / rate
    terminal.say(
        f"Sent {counted(outgoing.manifest.length, 'byte')} in {counted(activity.sent, 'packet')} "
        f"to {' and '.join(map(output_label, recording.files))}: {duration:.3g} s of "
        f"{profile.name} at {rate / 1e6:g} MS/s."
    )
    return Outcome(
        {
            **_fields(args, profile, outgoing, activity),
            "files": recording.files_by_role,
            "sample_format": recording.sample_format.name,
            "sample_rate": rate,
            "samples": sink.samples,
            "frequency": args.freq,
        }
    )


def _to_radio(args: Namespace, profile: Profile, terminal: Terminal) -> Outcome:
    with open_outgoing(args.input, profile.packet_bytes) as outgoing:
        total = args.repeat * outgoing.manifest.packets
        sink = radio_options.open_sink(args, profile, args.device, args.gain, args.antenna)
        with radio_options.status(terminal, profile.name, sink) as bar:

            def watch(now: flowgraphs.Activity) -> None:
                note = f"{now.sent:,}/{total:,} packets{transfer_report.radio_note(now)}"
                bar(now.sent, total, note)

            gap = radio_options.gap(args, profile)
            activity = on_air.transmit(profile, outgoing.packets(args.repeat), sink, gap, watch)
    fields = _fields(args, profile, outgoing, activity)
    fields |= radio_options.report(terminal, activity, sink)
    if cause := transfer_report.early_end(activity):
        problem = f"{cause}; at most {activity.sent:,} of {total:,} packets were sent"
        return Outcome(fields, Status.FELL_SHORT, problem)
    terminal.say(
        f"Sent {counted(outgoing.manifest.length, 'byte')} in {counted(activity.sent, 'packet')} "
        f"of {profile.name} in {activity.seconds:.3g} s."
    )
    return Outcome(fields)


def _profile(args: Namespace, outputs: list[str], terminal: Terminal) -> Profile:
    profile = transfer_options.sending_profile(args, outputs, terminal)
    return radio_options.fitted_profile(args, profile, terminal)


def _fields(
    args: Namespace, profile: Profile, outgoing: OutgoingFile, activity: flowgraphs.Activity
) -> dict[str, Any]:
    return {
        "profile": profile.name,
        "input": args.input,
        **transfer_report.file_fields(outgoing.manifest),
        **transfer_report.sending_fields(profile, activity),
        "seconds": activity.seconds,
        "interrupted": activity.interrupted,
    }
