# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs that run for ever, timed in the middle of their run."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gnuradio import blocks, gr
from numpy.typing import ArrayLike

from .. import Unavailable, Workload

_TASKS = Path("/proc/self/task")
# GNU Radio shortens a block's name and number to name its thread, but keeps at least these.
_NAME_LETTERS = 10
_LONGEST_START_SECONDS = 10
_WARM_UP_SECONDS = 0.1
_SHORTEST_RUN_SECONDS = 0.3


@dataclass(frozen=True)
class Endless:
    """A flowgraph, its count of the items so far, and the clock that times it."""

    flowgraph: gr.top_block
    done: Callable[[], int]
    clock: Callable[[], float] = time.process_time

    def rate(self, seconds: float) -> float:
        self.flowgraph.start()
        try:
            deadline = time.monotonic() + _LONGEST_START_SECONDS
            while not self.done():
                if time.monotonic() > deadline:
                    raise Unavailable("its flowgraph did not start")
                time.sleep(0.01)
            time.sleep(_WARM_UP_SECONDS)
            items, spent = self.done(), self.clock()
            time.sleep(max(seconds, _SHORTEST_RUN_SECONDS))
            return (self.done() - items) / (self.clock() - spent)
        finally:
            self.flowgraph.stop()
            self.flowgraph.wait()


@dataclass(frozen=True, kw_only=True)
class _Rebuilt(Workload):
    build: Callable[[], Endless]

    def rate(self, seconds: float) -> float:
        return self.build().rate(seconds)


def running(build: Callable[[], Endless]) -> Workload:
    """Each round has a new flowgraph, as some stock blocks do not survive a restart."""
    return _Rebuilt(lambda: None, 0, build=build)


def fed(block: gr.basic_block, items: ArrayLike) -> gr.top_block:
    """The block behind a source that repeats complex `items`, with a buffer like a recording's."""
    flowgraph, source = gr.top_block(), blocks.vector_source_c(items, repeat=True)
    source.set_min_output_buffer(0, 2**17)
    flowgraph.connect(source, block)
    return flowgraph


def _thread_seconds(block: gr.basic_block) -> float:
    for task in _TASKS.glob("*"):
        if (task / "comm").read_text().startswith(block.name()[:_NAME_LETTERS]):
            return int((task / "schedstat").read_text().split()[0]) / 1e9
    raise Unavailable(f"{_TASKS} does not show the time of each thread")


def block_workload(make: Callable[[], gr.basic_block], items: ArrayLike, counted: str) -> Workload:
    """A block's own thread, scheduler and all, counting the items of its "input" or "output"."""

    def build() -> Endless:
        block = make()
        flowgraph, outputs = fed(block, items), block.output_signature()
        if outputs.min_streams():
            flowgraph.connect(block, blocks.null_sink(outputs.sizeof_stream_item(0)))
        count = block.nitems_read if counted == "input" else block.nitems_written
        return Endless(flowgraph, lambda: count(0), lambda: _thread_seconds(block))

    return running(build)
