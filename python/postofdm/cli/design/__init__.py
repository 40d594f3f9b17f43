# SPDX-License-Identifier: GPL-3.0-or-later
"""Design a pulse or a constellation, and write it to a file that profiles and blocks take."""

import importlib
from argparse import ArgumentParser, Namespace

from ..parser import add_shared_options
from ..terminal import Outcome, Terminal

# Each kind is a module of this package, with a docstring, `add_arguments` and `run` as a command's.
KINDS = {
    "fmt": "the best localised pulse with perfect reconstruction",
    "pops": "the pair of pulses with the best SINR on a channel",
    "hermite": "smooth pulses for a channel, orthogonal or biorthogonal (BFDM)",
    "compare": "judge pulse files on a channel, and pick the best",
    "nuc": "the constellation with the highest BICM capacity at one Es/N0",
}


def add_arguments(parser: ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", metavar="KIND", required=True)
    for name, summary in KINDS.items():
        module = importlib.import_module(f"{__name__}.{name}")
        own = kinds.add_parser(
            name, help=summary, description=module.__doc__, epilog=parser.epilog, allow_abbrev=False
        )
        module.add_arguments(own)
        add_shared_options(own)
        own.set_defaults(run=module.run)


def run(args: Namespace, terminal: Terminal) -> Outcome:
    outcome: Outcome = args.run(args, terminal)
    return Outcome({"kind": args.kind, **outcome.fields}, outcome.status, outcome.error)
