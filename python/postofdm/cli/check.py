# SPDX-License-Identifier: GPL-3.0-or-later
"""Try a waveform step by step, and tell what is wrong with it: its shapes, its scaling, its
interference with itself, its pilots, its variances, and packets over the link."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from .. import profiles
from .terminal import Outcome, Status, Terminal


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="a registered waveform, or any profile")


def run(args: Namespace, terminal: Terminal) -> Outcome:
    found = profiles.check(args.name)
    rows = ([each.name, "ok" if each.ok else "FAILED", each.detail] for each in found)
    terminal.show_table(["check", "verdict", "detail"], rows)
    fields = {"name": args.name, "checks": [asdict(each) for each in found]}
    if failed := [each.name for each in found if not each.ok]:
        return Outcome(fields, Status.FELL_SHORT, f"{args.name} failed: {', '.join(failed)}")
    return Outcome(fields)
