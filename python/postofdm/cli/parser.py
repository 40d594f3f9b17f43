# SPDX-License-Identifier: GPL-3.0-or-later
"""argparse, with errors that suggest a cure and that leave printing and exiting to the caller."""

import argparse
import difflib
import re
from collections.abc import Collection, Sequence
from typing import Any, NoReturn, Protocol

from ..inputs.errors import InputError

_NEGATIVE_NUMBER = re.compile(r"-\.?\d")


class Answered(Exception):
    """The command line only asked for the help or the version, which is the message."""


class OptionGroup(Protocol):
    """What add_argument_group() gives, which argparse has no public name for."""

    def add_argument(self, *flags: str, **settings: Any) -> argparse.Action: ...

    def add_mutually_exclusive_group(self) -> "OptionGroup": ...


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Each parser of a command refuses what it cannot use, as it knows the nearest option."""
        known, rest = super().parse_known_args(_with_negative_values(args), namespace)
        for word in rest:
            flag = word.partition("=")[0]
            if flag.startswith("--") and flag not in ("--", *self._flags()):
                self.error(f"unknown option {flag}{_nearest(flag, self._flags())}")
        if rest:
            self.error(f"unrecognized arguments: {' '.join(rest)}")
        return known, rest

    def print_help(self, file: object = None) -> NoReturn:
        raise Answered(self.format_help().rstrip())

    def _flags(self) -> list[str]:
        headings = re.findall(r"^  (-.*?)(?:  |$)", self.format_help(), re.MULTILINE)
        return re.findall(r"--[\w-]+", " ".join(headings))


def add_shared_options(parser: argparse.ArgumentParser) -> None:
    """They leave the namespace alone unless given, as a command and its kinds both have them."""
    parser.add_argument(
        "--plugin",
        action="append",
        default=argparse.SUPPRESS,
        metavar="FILE",
        help="run this Python file first, for the waveforms and channels that it registers",
    )
    parser.add_argument(
        "--json",
        action="store_true",
        default=argparse.SUPPRESS,
        help="print the result as one JSON document",
    )


def _with_negative_values(words: Sequence[str]) -> list[str]:
    """Before Python 3.14, argparse takes a value such as -20k for an option, unless after "="."""
    joined: list[str] = []
    for word in words:
        follows_flag = joined and re.fullmatch(r"--[\w-]+", joined[-1]) and "--" not in joined
        if follows_flag and _NEGATIVE_NUMBER.match(word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _nearest(flag: str, flags: Collection[str]) -> str:
    """Longer and shorter forms come first: --sample-rate is for --rate, and not --code-rate."""
    flag = flag.lower()
    pairs = {known: sorted((known, flag), key=len) for known in flags if known.startswith("--")}
    forms = [k for k, (a, b) in pairs.items() if b.startswith(a) or b.endswith(a[1:])]
    found = difflib.get_close_matches(flag, forms or flags, 1, 0 if forms else 0.75)
    return f" (did you mean {found[0]}?)" if found else ""
