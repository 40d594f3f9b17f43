# SPDX-License-Identifier: GPL-3.0-or-later
"""Design the transmit and receive pulses that give the best mean SINR on a channel (POPS)."""

from argparse import ArgumentParser, Namespace

from ... import pulses
from ...inputs.errors import InputError
from ..quantities import quantity
from ..terminal import Outcome, Terminal
from .pulse_job import Task, run_design
from .pulse_options import add_length_options, add_pulse_options, add_start_options, read_length

_USUAL_OVERLAP = 3


def add_arguments(parser: ArgumentParser) -> None:
    add_pulse_options(parser)
    add_length_options(parser, str(_USUAL_OVERLAP))
    parser.add_argument(
        "--rx-length", type=int, metavar="N", help="the receive pulse's taps, if they differ"
    )
    parser.add_argument(
        "--rx-offset",
        type=int,
        metavar="N",
        help="samples from the first tap of tx to that of rx (default: the best)",
    )
    parser.add_argument(
        "--max-leakage",
        type=quantity("dB"),
        metavar="DB",
        help="the most power density outside the band over that inside, such as -50",
    )
    parser.add_argument(
        "--leakage-beyond",
        type=quantity(""),
        default=10,
        metavar="X",
        help="where that is taken, in carrier spacings from the band's edge (default: 10)",
    )
    add_start_options(parser, 4)


def run(args: Namespace, terminal: Terminal) -> Outcome:
    if not 0.5 <= args.leakage_beyond <= 32:
        raise InputError(f"--leakage-beyond is {args.leakage_beyond:g}, but must be 0.5 to 32")

    def design(task: Task) -> pulses.PulsePair:
        given = read_length(args, task.hop)
        length = _USUAL_OVERLAP * task.hop if given is None else given
        return pulses.design_pops_for(
            task.channel,
            task.fft_size,
            task.hop,
            (length, length if args.rx_length is None else args.rx_length),
            task.esn0_db,
            rx_offset=args.rx_offset,
            starts=args.starts,
            max_leakage_db=args.max_leakage,
            leakage_beyond=min(args.leakage_beyond, task.fft_size / 4),
            seed=args.seed,
            progress=task.progress,
        )

    return run_design(args, terminal, design)
