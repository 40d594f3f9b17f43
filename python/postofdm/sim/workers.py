# SPDX-License-Identifier: GPL-3.0-or-later
"""Where chunks run: in this process, in a pool of local processes, or on a Dask cluster."""

import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import plugins
from ..inputs.errors import InputError
from ..plugins.own_code import dumps
from ..system import bundled
from ..system.version import __version__
from .chunks import Chunk, run_chunk
from .tally import Tally

_CONNECT_SECONDS = 10
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_RESUME = "finished chunks are kept in the output folder, and running again resumes"


@dataclass(frozen=True)
class Workers:
    """`count` tells how many chunks can run at once just now, which on a cluster may be none."""

    submit: Callable[[Chunk], Future[Tally]]
    count: Callable[[], int]


def open_workers(count: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    """By default one process for each core. Losing the workers raises an OSError in the block."""
    if scheduler is not None:
        if count is not None:
            raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
        return _cluster(scheduler)
    if count is None:
        from loky import cpu_count

        count = cpu_count()
    if not (isinstance(count, int) and 1 <= count <= 1024):
        raise InputError(f"workers is {count!r}, but must be a whole number from 1 to 1024")
    return nullcontext(Workers(_run_here, lambda: 1)) if count == 1 else _pool(count)


def _run_here(chunk: Chunk) -> Future[Tally]:
    future: Future[Tally] = Future()
    future.set_result(run_chunk(chunk, __version__))
    return future


def _run_packed(chunk: bytes, version: str) -> Tally:
    """The chunk comes pickled with any code of the user's, which the worker may not have."""
    return run_chunk(pickle.loads(chunk), version)


@contextmanager
def _pool(count: int) -> Iterator[Workers]:
    # Unlike multiprocessing, loky neither forks our threads nor runs the user's script again.
    from loky import ProcessPoolExecutor

    bundled.share_with_children("loky")
    pool = ProcessPoolExecutor(
        count, initializer=_serve, initargs=(os.getpid(), plugins.loaded_files()), env=_ONE_THREAD
    )
    try:
        yield Workers(
            lambda chunk: pool.submit(_run_packed, dumps(chunk), __version__), lambda: count
        )
    except BrokenExecutor as error:
        raise ChildProcessError(f"a worker died, perhaps for lack of memory; {_RESUME}") from error
    finally:
        pool.shutdown(kill_workers=True)


def _serve(parent: int, plugin_files: list[Path]) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    # Classes and functions come with each chunk, but a compiled code has to be registered here.
    for file in plugin_files:
        plugins.load(file)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, which is not installed: pip install 'dask[distributed]'"
        ) from None
    if not address.strip():
        # Dask would take that to mean a cluster of its own choosing.
        raise InputError("scheduler is empty, but must be an address such as tcp://host:8786")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    lost = (CancelledError, distributed.KilledWorker, distributed.comm.CommClosedError)
    try:
        executor = client.get_executor(pure=False)
        yield Workers(
            lambda chunk: executor.submit(_run_packed, dumps(chunk), __version__),
            _thread_counter(client),
        )
    except Exception as error:
        if isinstance(error, lost) or client.status != "running":
            raise ConnectionError(f"lost the Dask cluster at {address}; {_RESUME}") from error
        if isinstance(error, ImportError) or "deserializ" in str(error):
            raise InputError("the scheduler and its workers need postofdm installed") from error
        raise
    finally:
        client.close()


def _thread_counter(client: Any) -> Callable[[], int]:
    """Asks the scheduler once a second at most, as workers come and go."""
    asked, threads = -1.0, 0

    def count() -> int:
        nonlocal asked, threads
        if time.monotonic() > asked + 1:
            asked, threads = time.monotonic(), sum(client.nthreads().values())
        return threads

    return count
