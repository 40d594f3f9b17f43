# SPDX-License-Identifier: GPL-3.0-or-later
"""Recover a file from a recording or a pipe. OUT appears only if the file is whole; otherwise what
arrived is kept in OUT.partial."""

import math
from argparse import ArgumentParser, Namespace

from .. import interrupts, profiles, recordings
from ..profiles import Profile
from ..recordings.metadata import Metadata
from ..recordings.names import KINDS
from ..transfer import flowgraphs
from ..transfer.incoming import PARTIAL_SUFFIX, IncomingFile
from . import transfer_options, transfer_report
from .terminal import Outcome, Terminal

# A receiver follows a clock error of this order by itself.
_RATE_TOLERANCE = 1e-4


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("recording", metavar="RECORDING", help=KINDS)
    transfer_options.add_output_argument(parser)
    transfer_options.add_profile_option(parser, f"the recording's own, or {profiles.DEFAULT}")


def run(args: Namespace, terminal: Terminal) -> Outcome:
    recording = recordings.locate(args.recording)
    outputs = [args.output, args.output + PARTIAL_SUFFIX]
    transfer_options.check_outputs(args, recording.files, outputs)
    with recordings.RecordingSource(recording) as source:
        profile = _profile(args, source.metadata, terminal)
        with (
            IncomingFile(args.output) as incoming,
            interrupts.deferred(),
            terminal.bar(profile.name) as bar,
        ):

            def watch(activity: flowgraphs.Activity) -> None:
                note = transfer_report.reception_note(incoming, activity)
                bar(activity.counters["samples"], source.length, note)

            activity = flowgraphs.receive(profile, source, incoming.add, watch)
            receipt = incoming.finish()
    terminal.warn(*source.warnings)
    fields = {"files": recording.files, "sample_format": source.sample_format.name}
    return transfer_report.reception_outcome(
        terminal, args.output, profile, receipt, activity, fields
    )


def _profile(args: Namespace, metadata: Metadata | None, terminal: Terminal) -> Profile:
    if args.profile is not None:
        profile = profiles.load(args.profile)
    else:
        profile = (metadata and metadata.profile()) or profiles.load(profiles.DEFAULT)
    profile = profile if args.pulse is None else profile.with_pulse(args.pulse)
    rate = metadata.sample_rate if metadata else None
    if rate and not math.isclose(rate, profile.sample_rate, rel_tol=_RATE_TOLERANCE):
        terminal.warn(
            f"the recording has {rate / 1e6:g} MS/s, but the profile {profile.name} has "
            f"{profile.sample_rate / 1e6:g} MS/s; the samples are taken as they are"
        )
    return profile
