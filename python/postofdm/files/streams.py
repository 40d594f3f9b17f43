# SPDX-License-Identifier: GPL-3.0-or-later
"""Inputs and outputs by name: a file, a named pipe, a device, or `-` for a standard stream."""

import errno
import fcntl
import io
import os
import select
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..inputs.errors import InputError
from ..system import interrupts
from .atomic import AtomicFile, errors_named

PIPE = "-"
_PIPE_BYTES = 2**20

_standard_output = 1


def reserve_standard_output() -> None:
    """Keep standard output for results: from now on, whatever prints goes to standard error.

    GNU Radio's logger and radio drivers write to descriptor 1, beyond the reach of sys.stdout.
    """
    global _standard_output
    # A closed standard descriptor would be handed out for the next file, and then printed into.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(spare)
    if sys.stdout is not None:
        sys.stdout.flush()
    _standard_output = os.dup(1)
    os.dup2(2, 1)


def standard_output() -> int:
    """The descriptor of the real standard output."""
    return _standard_output


def is_standard_output(name: str) -> bool:
    return name in (PIPE, "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")


def input_label(name: str) -> str:
    return "standard input" if name == PIPE else name


def output_label(name: str) -> str:
    return "standard output" if is_standard_output(name) else name


def open_input(name: str) -> io.FileIO:
    """An unbuffered file, so that a read from a pipe returns what is there."""
    try:
        return io.FileIO(0, closefd=False) if name == PIPE else io.FileIO(name)
    except OSError as error:
        raise InputError(f"cannot read {input_label(name)}: {error.strerror}") from None


def is_ready(descriptor: int, event: int) -> bool:
    """Wait briefly for select.POLLIN or POLLOUT. An end or an error also counts as ready."""
    poller = select.poll()
    poller.register(descriptor, event)
    return bool(poller.poll(1000 * interrupts.POLL_SECONDS))


class Stream:
    """An output that cannot be replaced or taken back: standard output, a pipe or a device."""

    def __init__(self, name: str) -> None:
        self._label = output_label(name)
        try:
            self._descriptor = (
                os.dup(_standard_output) if is_standard_output(name) else os.open(name, os.O_WRONLY)
            )
        except OSError as error:
            raise InputError(f"cannot write {self._label}: {error.strerror}") from None
        self.is_terminal = os.isatty(self._descriptor)
        self._was_blocking = os.get_blocking(self._descriptor)
        # A reader that has stalled must not make Ctrl-C wait.
        if stat.S_ISFIFO(os.fstat(self._descriptor).st_mode):
            os.set_blocking(self._descriptor, False)
            # The usual 64 KiB hold only a millisecond of samples.
            with suppress(AttributeError, OSError):
                fcntl.fcntl(self._descriptor, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def write(self, data: bytes | memoryview) -> None:
        rest = memoryview(data)
        with errors_named(self._label):
            while rest:
                try:
                    rest = rest[os.write(self._descriptor, rest) :]
                except BlockingIOError:
                    if not is_ready(self._descriptor, select.POLLOUT) and interrupts.requested():
                        raise InterruptedError(errno.EINTR, "interrupted") from None

    def commit(self) -> None:
        """Nothing is left to do: each write has been passed on."""

    def close(self) -> None:
        if self._descriptor >= 0:
            os.set_blocking(self._descriptor, self._was_blocking)
            os.close(self._descriptor)
            self._descriptor = -1


def open_output(name: str) -> AtomicFile | Stream:
    """Something to `write`, `commit` and `close`. Only a regular file is ever replaced."""
    if not name or name.endswith("/"):
        raise InputError(f"cannot write '{name}': it must name a file")
    status = _status(name)
    special = status and not (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode))
    return Stream(name) if special or is_standard_output(name) else AtomicFile(Path(name))


def refuse_overwriting(inputs: Iterable[str], outputs: Iterable[str]) -> None:
    """Raise ValueError if an output is one of the inputs, by whatever name or link."""
    read = [(name, _status(0 if name == PIPE else name)) for name in inputs]
    for output in outputs:
        written = _status(_standard_output if is_standard_output(output) else output)
        if written is None or not stat.S_ISREG(written.st_mode):
            continue
        for name, status in read:
            if status is not None and os.path.samestat(status, written):
                raise InputError(
                    f"writing {output_label(output)} would overwrite the input "
                    f"({input_label(name)}); choose another name"
                )


def _status(file: str | int) -> os.stat_result | None:
    try:
        return os.fstat(file) if isinstance(file, int) else Path(file).stat()
    except OSError:
        return None
