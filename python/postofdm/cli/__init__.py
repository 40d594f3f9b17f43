# SPDX-License-Identifier: GPL-3.0-or-later
"""The postofdm command.

Each entry of COMMANDS is a module of this package, imported only when it is called. Its docstring
is its help, and it defines `add_arguments(parser)` and `run(args, terminal) -> Outcome`.
"""

import argparse
import errno
import importlib
import itertools
import os
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from .. import plugins
from ..files.streams import reserve_standard_output, standard_output
from ..inputs import repairs
from ..inputs.errors import InputError
from ..inputs.settings import suggestion
from ..system import interrupts
from ..system.version import __version__
from .parser import Answered, Parser, add_shared_options
from .terminal import Outcome, Status, Terminal

COMMANDS = {
    "demo": "send a built-in picture through each waveform",
    "link": "send a file through a transmitter, a channel model or a radio, and a receiver",
    "tx": "send a file on a radio, or into a recording",
    "rx": "recover a file from a radio or a recording",
    "design": "design a pulse or a constellation for a channel",
    "sim": "compare waveforms in a scenario, and write a report",
    "profiles": "list the built-in profiles, or print one to start from",
    "check": "tell what is wrong with a waveform of your own",
    "reproduce": "measure the papers' figures again",
    "bench": "measure speed against baselines",
    "example": "list the example flowgraphs, or run one",
    "grc": "open GNU Radio Companion with these blocks",
    "doctor": "check the installation, and say how to mend it",
}
_EXIT_STATUS = "exit status: 0 done, 1 ran but fell short, 2 bad input"
# Merely asking whether such a name is a file raises an OSError.
_UNUSABLE_NAME = (errno.ENAMETOOLONG, errno.EACCES)


def main() -> int:
    """Run as a process of its own, taking over standard output and the termination signals."""
    reserve_standard_output()
    interrupts.raise_on_termination()
    _forget_unusable_home()
    return execute(sys.argv[1:])


def _forget_unusable_home() -> None:
    """GNU Radio starts no flowgraph unless it can make its folder. Without HOME, it uses /tmp."""
    home = Path(os.environ.get("HOME", ""))
    if not (os.access(home / ".gnuradio", os.F_OK) or os.access(home, os.W_OK | os.X_OK)):
        os.environ.pop("HOME", None)


def execute(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    options = arguments[: arguments.index("--")] if "--" in arguments else arguments
    command = next(iter(_positional(options)), None)
    terminal = Terminal(standard_output(), as_json="--json" in options)
    try:
        with repairs.told_to(terminal.warn):
            outcome = _dispatch(command, arguments, terminal)
    except Answered as answer:
        terminal.show(str(answer))
        outcome = Outcome({"text": str(answer)})
    except InputError as error:
        outcome = Outcome({}, Status.BAD_INPUT, str(error))
    except OSError as error:
        problem = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        status = Status.BAD_INPUT if error.errno in _UNUSABLE_NAME else Status.FELL_SHORT
        outcome = Outcome({}, status, problem)
    except KeyboardInterrupt:
        outcome = Outcome({"interrupted": True}, Status.FELL_SHORT, "interrupted")
    except Exception as error:
        terminal.say(traceback.format_exc().rstrip())
        culprit = "postofdm or a plug-in" if plugins.loaded_files() else "postofdm"
        problem = f"{type(error).__name__}: {error}; this is a bug in {culprit}, not in your input"
        outcome = Outcome({}, Status.FELL_SHORT, problem)
    return terminal.conclude(command, outcome)


def _dispatch(command: str | None, arguments: Sequence[str], terminal: Terminal) -> Outcome:
    if command is None:
        if "--version" in arguments:
            raise Answered(f"postofdm {__version__}")
        if "--help" in arguments or "-h" in arguments:
            raise Answered(_overview())
        terminal.say(_overview())
        raise InputError(f"name a command: {', '.join(COMMANDS)}")
    if command not in COMMANDS:
        raise InputError(f"unknown command '{command}'; {suggestion(command, COMMANDS)}")
    module = importlib.import_module(f"{__name__}.{command}")
    parser = Parser(
        f"postofdm {command}", description=module.__doc__, epilog=_EXIT_STATUS, allow_abbrev=False
    )
    module.add_arguments(parser)
    add_shared_options(parser)
    rest = list(arguments)
    rest.remove(command)
    kinds, kind = getattr(module, "KINDS", None), next(iter(_positional(rest)), None)
    if isinstance(kinds, dict) and kind is not None and kind not in kinds:
        parser.error(f"unknown kind '{kind}'; {suggestion(kind, kinds)}")
    args = parser.parse_args(rest, argparse.Namespace(json=False, plugin=[]))
    for file in args.plugin:
        plugins.load(file)
    outcome: Outcome = module.run(args, terminal)
    return outcome


def _positional(words: Sequence[str]) -> list[str]:
    """As far as the options that all commands share are concerned."""
    pairs = itertools.pairwise(["", *words])
    return [word for before, word in pairs if before != "--plugin" and not word.startswith("-")]


def _overview() -> str:
    return "\n".join(
        [
            "usage: postofdm COMMAND [ARGUMENTS] [--plugin FILE] [--json]",
            "",
            "Waveforms beyond OFDM for GNU Radio.",
            "",
            "commands:",
            *(f"  {name:<10} {summary}" for name, summary in COMMANDS.items()),
            "",
            "'postofdm COMMAND --help' tells more, and 'postofdm --version' prints the version.",
            _EXIT_STATUS,
        ]
    )
