# SPDX-License-Identifier: GPL-3.0-or-later
"""The arguments that link, tx and rx share."""

from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress

from .. import profiles
from ..bindings.peak_reducer import HIGHEST_PAPR_DB, LOWEST_PAPR_DB
from ..files.streams import is_standard_output, refuse_overwriting
from ..inputs.errors import InputError
from ..inputs.text_files import files_read
from ..kernel import payload_mode
from ..profiles import Profile
from ..recordings.names import KINDS
from ..transfer.packets import HEADER_BYTES
from .terminal import Terminal

_PAYLOAD_KEYS = ("constellation", "code_rate", "packet_bytes")


def add_profile_option(parser: ArgumentParser, default: str = profiles.DEFAULT) -> None:
    parser.add_argument(
        "--profile",
        metavar="P",
        help=f"a TOML file, or one of {', '.join(profiles.names())} (default: {default})",
    )
    parser.add_argument(
        "--pulse", metavar="FILE", help="a file from 'postofdm design', for the profile's waveform"
    )


def add_sending_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="the file to send, or - for standard input")
    add_profile_option(parser)
    parser.add_argument(
        "--repeat",
        type=_positive,
        default=1,
        metavar="N",
        help="send the file N times, so that later passes fill the gaps (default: 1)",
    )
    group = parser.add_argument_group("overrides of the profile (a receiver need not be told)")
    group.add_argument("--constellation", metavar="NAME", help="such as qpsk, 16qam or 64nuc")
    group.add_argument(
        "--code-rate", metavar="RATE", help=", ".join(payload_mode.code_rate_names())
    )
    group.add_argument(
        "--packet-bytes",
        type=_positive,
        metavar="N",
        help=f"the size of a packet, of which {HEADER_BYTES} bytes describe the file",
    )
    group.add_argument(
        "--max-papr",
        type=_peak_limit,
        metavar="DB",
        help="hold each burst's peak power to this much over its mean, such as 6; or none",
    )


def add_recording_argument(parser: ArgumentParser) -> None:
    # With nargs="?", argparse would give up on it at the first option.
    parser.add_argument("recording", metavar="RECORDING", help=KINDS).required = False
    parser.add_argument(
        "--format",
        metavar="NAME",
        help="in place of the recording's extension: cf32, cs16, cs8, cu8 or a SigMF datatype",
    )


def add_output_argument(parser: ArgumentParser) -> Action:
    return parser.add_argument(
        "output", metavar="OUT", help="where the received file goes, or - for standard output"
    )


def chosen_profile(
    args: Namespace, outputs: Sequence[str], carried: Callable[[], Profile | None] = lambda: None
) -> Profile:
    """What --profile and --pulse ask for. `outputs` must not be files that it is read from."""
    with files_read() as inputs:
        if args.profile is None:
            profile = carried() or profiles.load(profiles.DEFAULT)
        else:
            profile = profiles.load(args.profile)
        profile = profile if args.pulse is None else profile.with_pulse(args.pulse)
    refuse_overwriting(inputs, outputs)
    return profile


def sending_profile(args: Namespace, outputs: Sequence[str], terminal: Terminal) -> Profile:
    profile = chosen_profile(args, outputs)
    changes = {f"payload.{key}": getattr(args, key) for key in _PAYLOAD_KEYS}
    changes["max_papr_db"] = args.max_papr
    profile = profile.replace({key: value for key, value in changes.items() if value is not None})
    terminal.warn(*profile.warnings())
    return profile


def check_outputs(args: Namespace, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """Refuse outputs that would overwrite an input, or mingle with the JSON."""
    if args.json and any(map(is_standard_output, outputs)):
        raise InputError("--json needs standard output for itself; name a file to write to")
    refuse_overwriting(inputs, outputs)


def _peak_limit(text: str) -> float | str:
    if text.lower() == "none":
        return text
    with suppress(ValueError):
        if LOWEST_PAPR_DB <= (limit := float(text.lower().removesuffix("db"))) <= HIGHEST_PAPR_DB:
            return limit
    raise ArgumentTypeError(
        f"it is '{text}', but must be from {LOWEST_PAPR_DB:g} to {HIGHEST_PAPR_DB:g} dB, or none"
    )


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"it is '{text}', but must be a whole number of at least 1")
    return int(text)
