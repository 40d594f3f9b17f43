# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that every kind of pulse design has: its lattice, its channel and its files."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from pathlib import Path

from ...files.atomic import AtomicFile
from ...files.streams import refuse_overwriting
from ...inputs.errors import InputError
from ..channel_options import channel_files
from ..quantities import quantity
from .conditions import add_condition_options

BEST = "best"
_USUAL_FFT_SIZE = 512


def whole_number_or(word: str) -> Callable[[str], int | str]:
    def parse(text: str) -> int | str:
        if text.lower() != word and not text.isdecimal():
            raise ArgumentTypeError(f"it is '{text}', but must be a whole number or '{word}'")
        return int(text) if text.isdecimal() else word

    return parse


def add_pulse_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="the pulse file, such as mine.json"
    )
    plots = parser.add_mutually_exclusive_group()
    plots.add_argument(
        "--plots", type=Path, metavar="FILE", help="the plot page (default: --out with .html)"
    )
    plots.add_argument("--no-plots", action="store_true", help="write no plot page")
    parser.add_argument(
        "--measure",
        action="store_true",
        help="also measure the SIR through the modem and the fading emulator",
    )
    lattice = parser.add_argument_group("lattice")
    spacing = lattice.add_mutually_exclusive_group()
    spacing.add_argument(
        "--fft-size",
        type=whole_number_or(BEST),
        metavar="N",
        help=f"or '{BEST}' to balance delay against Doppler (default: {_USUAL_FFT_SIZE})",
    )
    spacing.add_argument(
        "--carrier-spacing",
        type=quantity("Hz"),
        metavar="HZ",
        help="instead; the nearest for which the FFT size is a multiple of 4",
    )
    period = lattice.add_mutually_exclusive_group()
    period.add_argument(
        "--overhead",
        type=quantity(""),
        default=0.25,
        metavar="X",
        help="a symbol's extra time as a share of the FFT size, like a prefix (default: 0.25)",
    )
    period.add_argument("--hop", type=int, metavar="N", help="instead, the samples per symbol")
    add_condition_options(parser)


def add_length_options(parser: ArgumentParser, default: str) -> None:
    length = parser.add_mutually_exclusive_group()
    length.add_argument(
        "--overlap",
        type=quantity(""),
        metavar="X",
        help=f"the pulses' length in symbols (default: {default})",
    )
    length.add_argument("--length", type=int, metavar="N", help="instead, their length in taps")


def add_start_options(parser: ArgumentParser, starts: int) -> None:
    parser.add_argument(
        "--starts",
        type=int,
        default=starts,
        metavar="N",
        help=f"the shapes from which the search begins (default: {starts})",
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of the random ones (default: 0)"
    )


def read_fft_size(args: Namespace, sample_rate: float) -> int | None:
    """None if the best one is to be searched."""
    if args.fft_size == BEST:
        for key in ("hop", "length", "rx_length", "rx_offset"):
            if vars(args).get(key) is not None:
                flag = key.replace("_", "-")
                raise InputError(f"--{flag} is in samples, so it cannot go with --fft-size {BEST}")
        return None
    if args.carrier_spacing is None:
        return _USUAL_FFT_SIZE if args.fft_size is None else int(args.fft_size)
    low, high = sample_rate / 2**17, sample_rate / 4
    if not low <= args.carrier_spacing <= high:
        allowed = f"from {low:g} to {high:g} Hz at this sample rate"
        raise InputError(f"--carrier-spacing is {args.carrier_spacing:g} Hz, but must be {allowed}")
    return 4 * round(sample_rate / float(args.carrier_spacing) / 4)


def read_hop(args: Namespace, fft_size: int) -> int:
    if args.hop is not None:
        return int(args.hop)
    if not 0 <= args.overhead <= 3:
        raise InputError(f"--overhead is {args.overhead:g}, but must be from 0 to 3, such as 0.25")
    return fft_size + round(float(args.overhead) * fft_size)


def read_length(args: Namespace, hop: int) -> int | None:
    if args.overlap is None:
        return None if args.length is None else int(args.length)
    if not 1 <= args.overlap <= 16:
        raise InputError(f"--overlap is {args.overlap:g}, but must be from 1 to 16 symbols")
    return round(float(args.overlap) * hop)


def checked_outputs(args: Namespace) -> tuple[Path, Path | None]:
    """The pulse file and the plot page. A mistake in them shows before the work is done."""
    if str(args.out) == "-" or not args.out.name:
        raise InputError(f"--out is '{args.out}', but must name a file")
    page = None if args.no_plots else args.plots or args.out.with_suffix(".html")
    if page and page.resolve() == args.out.resolve():
        raise InputError(f"{page} cannot be both the pulse file and the plot page; see --plots")
    outputs = [path for path in (args.out, page) if path]
    refuse_overwriting(channel_files(args), map(str, outputs))
    for path in outputs:
        AtomicFile(path).close()
    return args.out, page
