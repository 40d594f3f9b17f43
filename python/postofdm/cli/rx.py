# SPDX-License-Identifier: GPL-3.0-or-later
"""Recover a file from a radio, a recording or a pipe. OUT appears only if the file is whole;
otherwise what arrived is kept in OUT.partial."""

import math
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from .. import profiles, recordings
from ..inputs.errors import InputError
from ..system import interrupts
from ..transfer import flowgraphs, on_air
from ..transfer.incoming import IncomingFile, files_written
from . import playback, radio_options, transfer_options, transfer_report
from .terminal import Outcome, Terminal


def add_arguments(parser: ArgumentParser) -> None:
    transfer_options.add_recording_argument(parser)
    transfer_options.add_output_argument(parser).required = False
    transfer_options.add_profile_option(parser, f"the recording's own, or {profiles.DEFAULT}")
    playback.add_options(parser)
    radio_options.add_radio_options(parser, sends=False, receives=True)
    parser.usage = "%(prog)s (RECORDING | --device ARGS --freq HZ) OUT [OPTIONS]"


def run(args: Namespace, terminal: Terminal) -> Outcome:
    names = [name for name in (args.recording, args.output) if name is not None]
    if len(names) + radio_options.uses_radio(args) != 2:
        raise InputError("name OUT, and either a RECORDING or a --device to receive from")
    if args.device is not None:
        return _from_radio(args, names[0], terminal)
    recording, outputs = recordings.locate(args.recording, args.format), files_written(args.output)
    transfer_options.check_outputs(args, recording.files, outputs)
    with recordings.RecordingReader(replace(recording, variable=args.variable)) as reader:
        # Metadata may have named another file.
        transfer_options.check_outputs(args, reader.recording.files, outputs)
        profile = transfer_options.chosen_profile(args, outputs, reader.profile)
        player = playback.Playback(args, reader, profile, terminal)
        with (
            IncomingFile(args.output) as incoming,
            interrupts.deferred(),
            terminal.bar(player.profile.name) as bar,
        ):

            def watch(source: recordings.RecordingSource, activity: flowgraphs.Activity) -> None:
                bar(
                    source.played, source.length, transfer_report.reception_note(incoming, activity)
                )

            activity = player.run(incoming, watch)
            receipt = incoming.finish()
    terminal.warn(*reader.warnings)
    return transfer_report.reception_outcome(
        terminal, args.output, player.profile, receipt, activity, player.fields(), player.cause
    )


def _from_radio(args: Namespace, output: str, terminal: Terminal) -> Outcome:
    outputs = files_written(output)
    transfer_options.check_outputs(args, [], outputs)
    profile = transfer_options.chosen_profile(args, outputs)
    profile = radio_options.fitted_profile(args, profile, terminal)
    most_samples = (args.duration or math.inf) * profile.sample_rate
    with IncomingFile(output) as incoming, interrupts.deferred():
        source = radio_options.open_source(args, profile, args.device)
        with radio_options.status(terminal, profile.name, source) as bar:

            def watch(activity: flowgraphs.Activity) -> None:
                leader, note = incoming.leader, transfer_report.reception_note(incoming, activity)
                total = leader.manifest.packets if leader else None
                bar(len(leader.numbers) if leader else 0, total, note)

            def is_enough(activity: flowgraphs.Activity) -> bool:
                return incoming.complete or activity.counters["samples"] >= most_samples

            activity = on_air.receive(profile, source, incoming.add, is_enough, watch)
        receipt = incoming.finish()
    fields = radio_options.report(terminal, activity, source)
    return transfer_report.reception_outcome(terminal, output, profile, receipt, activity, fields)
