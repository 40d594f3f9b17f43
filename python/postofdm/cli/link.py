# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file through a transmitter, a channel model or a radio, and a receiver, all in one
flowgraph."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import profiles
from ..inputs.errors import InputError
from ..profiles import Profile
from ..radio import device_names, simulated
from ..radio.flowgraph import duplex_clash
from ..system import interrupts
from ..transfer import flowgraphs, on_air
from ..transfer.flowgraphs import Activity
from ..transfer.incoming import IncomingFile, files_written
from ..transfer.outgoing import OutgoingFile, open_outgoing
from . import channel_options, radio_options, transfer_options, transfer_report
from .terminal import Bar, Outcome, Terminal


def add_arguments(parser: ArgumentParser) -> None:
    transfer_options.add_sending_arguments(parser)
    transfer_options.add_output_argument(parser)
    radio_options.add_radio_options(parser, sends=True, receives=True)
    channel_options.add_channel_options(parser)


def run(args: Namespace, terminal: Terminal) -> Outcome:
    inputs, outputs = [args.input, *channel_options.channel_files(args)], files_written(args.output)
    transfer_options.check_outputs(args, inputs, outputs)
    profile = transfer_options.sending_profile(args, outputs, terminal)
    if radio_options.uses_radio(args):
        return _through_radio(args, radio_options.fitted_profile(args, profile, terminal), terminal)
    power = profiles.BURST_RMS**2
    channel, channel_fields = channel_options.channel_block(args, profile.sample_rate, power)
    if channel_fields["name"] == "iid-rayleigh":
        terminal.warn("iid-rayleigh gives each sample a new gain, which no receiver can follow")
    with _files(args, profile) as (outgoing, incoming):
        with terminal.bar(profile.name) as bar:
            watch = _watch(args, outgoing, incoming, bar)
            packets = outgoing.packets(args.repeat)
            activity = flowgraphs.loop_back(profile, packets, channel, incoming.add, watch)
        return _outcome(args, terminal, profile, incoming, activity, {"channel": channel_fields})


def _through_radio(args: Namespace, profile: Profile, terminal: Terminal) -> Outcome:
    device = _with_channel(args, args.device, profile)
    tx_device = device if args.tx_device is None else _with_channel(args, args.tx_device, profile)
    if args.gain is not None and args.tx_gain is None:
        terminal.say("Only the receiver's gain is given; --tx-gain sets the transmitter's.")
    with _files(args, profile) as (outgoing, incoming):
        source = radio_options.open_source(args, profile, device)
        sink = radio_options.open_sink(args, profile, tx_device, args.tx_gain, args.tx_antenna)
        if clash := duplex_clash(sink, source):
            raise InputError(clash)
        with radio_options.status(terminal, profile.name, sink, source) as bar:
            activity = on_air.loop_back(
                profile,
                outgoing.packets(args.repeat),
                (sink, source),
                incoming.add,
                radio_options.gap(args, profile),
                _watch(args, outgoing, incoming, bar),
            )
        fields = radio_options.report(terminal, activity, sink, source)
        airtime = activity.sent * profile.burst_samples(profile.packet_bytes)
        fields["duty"] = airtime / max(1, sink.samples())
        return _outcome(args, terminal, profile, incoming, activity, fields)


def _with_channel(args: Namespace, device: str, profile: Profile) -> str:
    """Hands the channel's options to the simulated radio."""
    name = device_names.parse(device)
    channel = channel_options.read_channel(args)
    arguments = simulated.channel_arguments(channel, profile.sample_rate)
    if args.snr is not None:
        arguments["snr"] = f"{args.snr:.9g}"
    if args.seed:
        arguments["seed"] = str(args.seed)
    if not arguments:
        return device
    if not (isinstance(name, device_names.SoapyName) and name.is_simulated):
        raise InputError(
            "--channel, --snr, --seed and interference cannot apply to a real radio, only to "
            f"--device driver={device_names.SIMULATED_DRIVER}"
        )
    if "delays" in arguments and name.arguments.keys() & {"channel", "delays"}:
        raise InputError("--channel and --device both give a channel; leave one out")
    return str(device_names.SoapyName(name.arguments | arguments))


@contextmanager
def _files(args: Namespace, profile: Profile) -> Iterator[tuple[OutgoingFile, IncomingFile]]:
    with (
        IncomingFile(args.output) as incoming,
        open_outgoing(args.input, profile.packet_bytes) as outgoing,
        interrupts.deferred(),
    ):
        yield outgoing, incoming


def _watch(
    args: Namespace, outgoing: OutgoingFile, incoming: IncomingFile, bar: Bar
) -> flowgraphs.Watch:
    total = args.repeat * outgoing.manifest.packets
    return lambda now: bar(now.sent, total, transfer_report.reception_note(incoming, now))


def _outcome(
    args: Namespace,
    terminal: Terminal,
    profile: Profile,
    incoming: IncomingFile,
    activity: Activity,
    own_fields: dict[str, Any],
) -> Outcome:
    fields = {
        "input": args.input,
        **own_fields,
        **transfer_report.sending_fields(profile, activity),
    }
    return transfer_report.reception_outcome(
        terminal, args.output, profile, incoming.finish(), activity, fields
    )
