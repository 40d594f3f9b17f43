# SPDX-License-Identifier: GPL-3.0-or-later
"""The numeric arrays of an HDF5 file, which a .mat file of version 7.3 is.

The HDF5 library can crash, spin or take all memory on a damaged file, so it runs in a process of
its own, within limits, and is asked for one piece at a time.
"""

import faulthandler
import io
import multiprocessing
import os
import resource
import signal
from contextlib import ExitStack, suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import InputError
from .arrays import MOST_ARRAYS, Array, FileStream, Take, choose
from .byte_source import cause_of
from .contents import Contents

_CPU_SECONDS_PER_PIECE = 10
_MOST_MEMORY = 2**30
_CACHE_BYTES = 2**24
# Deflate packs no tighter. An array that claims more was never written, and would read as zeros.
_MOST_PACKING = 1100
_NOT_NUMBERS = (b"char", b"logical")

_Listed = tuple[str, tuple[int, ...], np.dtype[Any], bool]


def matches(start: bytes) -> bool:
    is_matlabs = start.startswith(b"MATLAB") and start[124:128] in (b"\0\x02IM", b"\x02\0MI")
    return is_matlabs or start.startswith((b"\x89HDF\r\n\x1a\n", b"MATLAB 7.3"))


def read(file: io.FileIO, label: str, variable: str | None, stack: ExitStack) -> Contents:
    try:
        import h5py
    except ImportError:
        raise InputError(
            f"{label} is HDF5, which needs the Python package h5py; install it, or in MATLAB save "
            "the file with -v7"
        ) from None
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(h5py, file, theirs, ours), daemon=True)
    with theirs:
        process.start()
    for end in (process.join, process.kill, ours.close):
        stack.callback(end)

    def values_from(name: str, start: int) -> Take:
        def take(count: int) -> NDArray[Any]:
            nonlocal start
            values: NDArray[Any] = _ask(ours, (name, start, count))
            start += len(values)
            return values

        return take

    arrays = [
        Array(name.replace("/", "."), shape, component, is_complex, partial(values_from, name))
        for name, shape, component, is_complex in _ask(ours, None)
    ]
    return choose(arrays, label, variable)


def _ask(connection: Connection, question: tuple[str, int, int] | None) -> Any:
    try:
        connection.send(question)
        answer = connection.recv()
    except (EOFError, OSError):
        answer = "the HDF5 library gave up on it"
    if isinstance(answer, str):
        raise EOFError(answer)
    return answer


def _serve(h5py: Any, file: io.FileIO, connection: Connection, parents_end: Connection) -> None:
    """Answers None with the list of arrays, a range with its values, and a failure with text."""
    parents_end.close()
    _limit_this_process()
    datasets: dict[str, Any] = {}
    # Whatever a damaged file makes the library raise is the parent's to report.
    with suppress(EOFError, OSError):
        while True:
            question = connection.recv()
            signal.setitimer(signal.ITIMER_PROF, _CPU_SECONDS_PER_PIECE)
            try:
                if question is None:
                    opened = h5py.File(file, "r", rdcc_nbytes=_CACHE_BYTES)
                    datasets = _datasets(h5py, opened, FileStream(file).size)
                    answer: object = [_listed(name, data) for name, data in datasets.items()]
                else:
                    answer = _values(datasets[question[0]], *question[1:])
            except Exception as error:
                answer = cause_of(error)
            connection.send(answer)


def _limit_this_process() -> None:
    faulthandler.disable()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    for number in (signal.SIGPROF, signal.SIGSEGV, signal.SIGBUS, signal.SIGFPE, signal.SIGABRT):
        signal.signal(number, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # A limit that is lower already stays.
    with suppress(OSError, ValueError):
        used = int(Path("/proc/self/statm").read_text().split()[0]) * os.sysconf("SC_PAGE_SIZE")
        resource.setrlimit(resource.RLIMIT_AS, (used + _MOST_MEMORY,) * 2)


def _datasets(h5py: Any, opened: Any, file_size: int) -> dict[str, Any]:
    """Those of numbers that lie in this file. Links to others are not followed."""
    found: dict[str, Any] = {}

    def visit(name: str | bytes, item: Any) -> None:
        if len(found) > MOST_ARRAYS:
            raise InputError(f"it has more than {MOST_ARRAYS} arrays")
        if not isinstance(item, h5py.Dataset) or not isinstance(name, str):
            return
        if item.shape is None or item.external or item.is_virtual or name.startswith("#subsystem#"):
            return
        if "MATLAB_empty" in item.attrs or item.attrs.get("MATLAB_class") in _NOT_NUMBERS:
            return
        if _component(item.dtype).kind in "iuf":
            if item.size * item.dtype.itemsize > _MOST_PACKING * file_size:
                raise InputError(f"{name:.100} claims more values than the file can hold")
            found[name] = item

    opened.visititems(visit)
    return found


def _component(stored: np.dtype[Any]) -> np.dtype[Any]:
    """MATLAB stores a complex number as a record of `real` and `imag`."""
    if stored.names and len(stored.names) == 2 and stored[0] == stored[1]:
        return stored[0]
    return np.dtype(f"f{stored.itemsize // 2}") if stored.kind == "c" else stored


def _listed(name: str, dataset: Any) -> _Listed:
    component = _component(dataset.dtype)
    return name, dataset.shape, np.dtype(component.str), component != dataset.dtype


def _values(dataset: Any, start: int, count: int) -> NDArray[Any]:
    """Of an array with at most two axes longer than 1, as rows of one part or of two."""
    long = [axis for axis, length in enumerate(dataset.shape) if length > 1]
    index: list[int | slice] = [0] * len(dataset.shape)
    width = dataset.shape[long[-1]] if long else 1
    row, column = divmod(start, width)
    blocks = []
    while count and row * width < dataset.size:
        rows = 1 if column else max(1, count // width)
        ranges = (slice(row, row + rows), slice(column, column + count))
        for axis, chosen in zip(long[::-1], ranges[::-1], strict=False):
            index[axis] = chosen
        blocks.append(np.ravel(dataset[tuple(index)]))
        count, row, column = count - len(blocks[-1]), row + rows, 0
    values = np.concatenate(blocks)
    if values.dtype.names:
        names = sorted(values.dtype.names, key=lambda name: name.lower().startswith("im"))
        return np.column_stack([values[name] for name in names])
    return np.column_stack([values.real, values.imag] if values.dtype.kind == "c" else [values])
