# SPDX-License-Identifier: GPL-3.0-or-later
"""Ctrl-C and termination, held back while a flowgraph runs so that it can wind down in order."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# The longest that any wait goes without asking `requested`.
POLL_SECONDS = 0.05

_requested = False


def requested() -> bool:
    """Whether a signal has arrived inside the current `deferred` block. Any thread may ask."""
    return _requested


def raise_on_termination() -> None:
    """Make a polite kill or a lost terminal raise KeyboardInterrupt, as Ctrl-C does."""
    for number in _signals():
        signal.signal(number, signal.default_int_handler)


@contextmanager
def deferred() -> Iterator[None]:
    """Within the block, the signals only make `requested` true."""
    global _requested
    nested = signal.getsignal(signal.SIGINT) is _note
    if nested or threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = {number: signal.signal(number, _note) for number in _signals()}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        _requested = False


def _signals() -> list[signal.Signals]:
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM] + ([] if under_nohup else [signal.SIGHUP])


def _note(number: int, frame: object) -> None:
    global _requested
    _requested = True
