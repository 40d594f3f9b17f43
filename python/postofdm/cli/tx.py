# SPDX-License-Identifier: GPL-3.0-or-later
"""Turn a file into bursts, and write them to a recording or a pipe."""

from argparse import ArgumentParser, Namespace

from .. import recordings
from ..files.streams import output_label
from ..recordings.names import KINDS
from ..transfer import flowgraphs
from ..transfer.outgoing import open_outgoing
from . import transfer_options, transfer_report
from .terminal import Outcome, Terminal, counted


def add_arguments(parser: ArgumentParser) -> None:
    transfer_options.add_sending_arguments(parser)
    parser.add_argument("recording", metavar="RECORDING", help=KINDS)


def run(args: Namespace, terminal: Terminal) -> Outcome:
    profile = transfer_options.sending_profile(args)
    recording = recordings.locate(args.recording)
    transfer_options.check_outputs(args, [args.input], recording.files)
    with (
        recordings.RecordingSink(recording, profile) as sink,
        open_outgoing(args.input, profile.packet_bytes) as outgoing,
        terminal.bar(profile.name) as bar,
    ):
        total = args.repeat * outgoing.manifest.packets
        activity = flowgraphs.transmit(
            profile,
            outgoing.packets(args.repeat),
            sink,
            lambda now: bar(now.sent, total, f"{now.sent:,}/{total:,} packets"),
        )
        if activity.interrupted:
            raise KeyboardInterrupt
        sink.commit()
    duration = sink.samples / profile.sample_rate
    terminal.say(
        f"Sent {counted(outgoing.manifest.length, 'byte')} in {counted(activity.sent, 'packet')} "
        f"to {' and '.join(map(output_label, recording.files))}: {duration:.3g} s of "
        f"{profile.name} at {profile.sample_rate / 1e6:g} MS/s."
    )
    return Outcome(
        {
            "profile": profile.name,
            "input": args.input,
            "files": recording.files,
            "sample_format": recording.sample_format.name,
            "sample_rate": profile.sample_rate,
            "samples": sink.samples,
            **transfer_report.file_fields(outgoing.manifest),
            **transfer_report.sending_fields(profile, activity),
            "seconds": activity.seconds,
        }
    )
