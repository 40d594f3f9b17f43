# SPDX-License-Identifier: GPL-3.0-or-later
"""Design the FMT pulse with perfect reconstruction that is best localised in time and frequency.
It depends on the lattice alone; the channel serves to judge it."""

from argparse import ArgumentParser, Namespace

from ... import pulses
from ..terminal import Outcome, Terminal
from .pulse_job import Task, run_design
from .pulse_options import add_pulse_options, whole_number_or

_FREE = "free"


def add_arguments(parser: ArgumentParser) -> None:
    add_pulse_options(parser)
    parser.add_argument(
        "--overlap", type=int, choices=(1, 2), default=2, help="the length in symbols (default: 2)"
    )
    method = parser.add_mutually_exclusive_group()
    method.add_argument(
        "--degree",
        type=whole_number_or(_FREE),
        metavar="N",
        help=f"coefficients of each polynomial of angles, or '{_FREE}' angles (default: 5)",
    )
    method.add_argument(
        "--closed-form", action="store_true", help="optimise nothing: dRRC for overlap 1, or CF2N"
    )
    parser.add_argument(
        "--representation",
        type=int,
        choices=range(1, 7),
        help="the compact representation of the angles (default: 1, or 5 for overlap 1)",
    )


def run(args: Namespace, terminal: Terminal) -> Outcome:
    def design(task: Task) -> pulses.PulsePair:
        task.progress(0)
        size, hop = task.fft_size, task.hop
        if not args.closed_form:
            degree = {None: 5, _FREE: None}.get(args.degree, args.degree)
            return pulses.design_fmt(size, hop, args.overlap, degree, args.representation)
        if args.overlap == 1:
            return pulses.drrc(size, hop)
        return pulses.cf2n(size, hop, args.representation or 1)

    return run_design(args, terminal, design)
