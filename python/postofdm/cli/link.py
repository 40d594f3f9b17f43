# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file through a transmitter, a channel model and a receiver, all in one flowgraph."""

from argparse import ArgumentParser, Namespace

from .. import channels, interrupts, profiles
from ..transfer import flowgraphs
from ..transfer.incoming import PARTIAL_SUFFIX, IncomingFile
from ..transfer.outgoing import open_outgoing
from . import transfer_options, transfer_report
from .channel_options import add_channel_options, channel_block
from .terminal import Outcome, Terminal


def add_arguments(parser: ArgumentParser) -> None:
    transfer_options.add_sending_arguments(parser)
    transfer_options.add_output_argument(parser)
    add_channel_options(parser)


def run(args: Namespace, terminal: Terminal) -> Outcome:
    profile = transfer_options.sending_profile(args)
    channel, channel_fields = channel_block(args, profile.sample_rate, profiles.BURST_RMS**2)
    if channel_fields["name"] == "iid-rayleigh":
        terminal.warn("iid-rayleigh gives each sample a new gain, which no receiver can follow")
    channel_file = [] if args.channel in (None, *channels.NAMES) else [args.channel]
    outputs = [args.output, args.output + PARTIAL_SUFFIX]
    transfer_options.check_outputs(args, [args.input, *channel_file], outputs)
    with (
        IncomingFile(args.output) as incoming,
        open_outgoing(args.input, profile.packet_bytes) as outgoing,
        interrupts.deferred(),
        terminal.bar(profile.name) as bar,
    ):
        total = args.repeat * outgoing.manifest.packets
        activity = flowgraphs.loop_back(
            profile,
            outgoing.packets(args.repeat),
            channel,
            incoming.add,
            lambda now: bar(now.sent, total, transfer_report.reception_note(incoming, now)),
        )
        receipt = incoming.finish()
    fields = {
        "input": args.input,
        "channel": channel_fields,
        **transfer_report.sending_fields(profile, activity),
    }
    return transfer_report.reception_outcome(
        terminal, args.output, profile, receipt, activity, fields
    )
