# SPDX-License-Identifier: GPL-3.0-or-later
"""Design smooth pulses for a channel, as combinations of Hermite functions: a biorthogonal pair
(BFDM), or one pulse for both ends."""

from argparse import ArgumentParser, Namespace

from ... import pulses
from ..terminal import Outcome, Terminal
from .pulse_job import Task, run_design
from .pulse_options import add_length_options, add_pulse_options, add_start_options, read_length


def add_arguments(parser: ArgumentParser) -> None:
    add_pulse_options(parser)
    add_length_options(parser, "what loses about 0.1 dB")
    parser.add_argument("--orthogonal", action="store_true", help="one pulse for both ends")
    parser.add_argument(
        "--terms", type=int, default=11, metavar="N", help="even Hermite functions (default: 11)"
    )
    parser.add_argument(
        "--taylor", action="store_true", help="optimise the SINR's second-order approximation"
    )
    add_start_options(parser, 12)


def run(args: Namespace, terminal: Terminal) -> Outcome:
    def design(task: Task) -> pulses.PulsePair:
        return pulses.design_hermite(
            task.channel,
            task.fft_size,
            task.hop,
            read_length(args, task.hop),
            task.esn0_db,
            biorthogonal=not args.orthogonal,
            terms=args.terms,
            taylor=args.taylor,
            starts=args.starts,
            seed=args.seed,
            progress=task.progress,
        )

    return run_design(args, terminal, design)
