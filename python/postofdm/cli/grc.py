# SPDX-License-Identifier: GPL-3.0-or-later
"""Open GNU Radio Companion with this copy's blocks. An example is first copied to the current
folder, where GRC can save it and write its script."""

import subprocess
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..files.atomic import write_file
from ..inputs.errors import InputError
from ..system import installation
from .example import find_example, require_display
from .terminal import Outcome, Status, Terminal


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "flowgraphs", metavar="FLOWGRAPH", nargs="*", help="a .grc file, or an example's name"
    )


def run(args: Namespace, terminal: Terminal) -> Outcome:
    command = installation.tool_command("gnuradio-companion")
    require_display("GNU Radio Companion", "GDK_BACKEND")
    files = [str(_locate(name, terminal)) for name in args.flowgraphs]
    status = subprocess.call([*command, *files], env=installation.tool_environment())
    if status != 0:
        problem = f"GNU Radio Companion ended with status {status}; try 'postofdm doctor'"
        return Outcome({"flowgraphs": files}, Status.FELL_SHORT, problem)
    return Outcome({"flowgraphs": files})


def _locate(name: str, terminal: Terminal) -> Path:
    if Path(name).is_file():
        return Path(name).absolute()
    if "/" in name or name.endswith(".grc"):
        raise InputError(f"cannot open {name}: there is no such file")
    example = find_example(name)
    copy = Path(example.name).absolute()
    if copy.exists():
        terminal.say(f"Opening {copy}, which was already there.")
    else:
        write_file(copy, example.read_bytes())
        terminal.say(f"Copied the example to {copy}.")
    return copy
