# SPDX-License-Identifier: GPL-3.0-or-later
"""The postofdm command.

Each entry of COMMANDS is a module of this package, imported only when it is called. Its docstring
is its help, and it defines `add_arguments(parser)` and `run(args, terminal) -> Outcome`.
"""

import argparse
import difflib
import errno
import importlib
import os
import sys
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__, interrupts, repairs
from ..files.streams import reserve_standard_output, standard_output
from ..settings import suggestion
from .terminal import Outcome, Status, Terminal

COMMANDS = {
    "demo": "send a built-in picture through each waveform",
    "link": "send a file through a transmitter, a channel model or a radio, and a receiver",
    "tx": "send a file on a radio, or into a recording",
    "rx": "recover a file from a radio or a recording",
    "design": "design a pulse or a constellation for a channel",
    "sim": "compare waveforms in a scenario, and write a report",
    "profiles": "list the built-in profiles, or print one to start from",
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
    command = next((word for word in options if not word.startswith("-")), None)
    terminal = Terminal(standard_output(), as_json="--json" in options)
    try:
        with repairs.told_to(terminal.warn):
            outcome = _dispatch(command, arguments, terminal)
    except _Answered as answer:
        terminal.show(str(answer))
        outcome = Outcome({"text": str(answer)})
    except ValueError as error:
        outcome = Outcome({}, Status.BAD_INPUT, str(error))
    except OSError as error:
        problem = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        status = Status.BAD_INPUT if error.errno in _UNUSABLE_NAME else Status.FELL_SHORT
        outcome = Outcome({}, status, problem)
    except KeyboardInterrupt:
        outcome = Outcome({"interrupted": True}, Status.FELL_SHORT, "interrupted")
    return terminal.conclude(command, outcome)


class _Answered(Exception):
    """The command line only asked for the help or the version, which is the message."""


class _Parser(argparse.ArgumentParser):
    """Leaves printing and exiting to the caller, so that --json holds for usage errors too."""

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see '{self.prog} --help'")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Each parser of a command refuses what it cannot use, as it knows the nearest option."""
        known, rest = super().parse_known_args(args, namespace)
        for word in rest:
            flag = word.partition("=")[0]
            if flag.startswith("--") and flag not in ("--", *self._option_string_actions):
                self.error(f"unknown option {flag}{_nearest(flag, self._option_string_actions)}")
        if rest:
            self.error(f"unrecognized arguments: {' '.join(rest)}")
        return known, rest

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if isinstance(action, argparse._SubParsersAction) and value not in action.choices:
            self.error(f"unknown kind '{value}'; {suggestion(value, action.choices)}")
        super()._check_value(action, value)

    def print_help(self, file: object = None) -> NoReturn:
        raise _Answered(self.format_help().rstrip())


def _nearest(flag: str, flags: Collection[str]) -> str:
    """Longer and shorter forms come first: --sample-rate is for --rate, and not --code-rate."""
    flag = flag.lower()
    pairs = {known: sorted((known, flag), key=len) for known in flags if known.startswith("--")}
    forms = [k for k, (a, b) in pairs.items() if b.startswith(a) or b.endswith(a[1:])]
    found = difflib.get_close_matches(flag, forms or flags, 1, 0 if forms else 0.75)
    return f" (did you mean {found[0]}?)" if found else ""


def _dispatch(command: str | None, arguments: Sequence[str], terminal: Terminal) -> Outcome:
    if command is None:
        if "--version" in arguments:
            raise _Answered(f"postofdm {__version__}")
        if "--help" in arguments or "-h" in arguments:
            raise _Answered(_overview())
        terminal.say(_overview())
        raise ValueError(f"name a command: {', '.join(COMMANDS)}")
    if command not in COMMANDS:
        raise ValueError(f"unknown command '{command}'; {suggestion(command, COMMANDS)}")
    module = importlib.import_module(f"{__name__}.{command}")
    parser = _Parser(
        f"postofdm {command}", description=module.__doc__, epilog=_EXIT_STATUS, allow_abbrev=False
    )
    module.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the result as one JSON document")
    rest = list(arguments)
    rest.remove(command)
    outcome: Outcome = module.run(parser.parse_args(rest), terminal)
    return outcome


def _overview() -> str:
    return "\n".join(
        [
            "usage: postofdm COMMAND [ARGUMENTS] [--json]",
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
