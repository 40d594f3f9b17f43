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
_THREAD_NAME_LENGTH = 15
_LONGEST_START_SECONDS = 10


@dataclass(frozen=True, kw_only=True)
class _Running(Workload):
    flowgraph: gr.top_block
    done: Callable[[], int]
    least_seconds: float

    def rate(self, seconds: float) -> float:
        self.flowgraph.start()
        try:
            deadline = time.monotonic() + _LONGEST_START_SECONDS
            while not self.done():
                if time.monotonic() > deadline:
                    raise Unavailable("its flowgraph did not start")
                time.sleep(0.01)
            items, spent = self.done(), self.clock()
            time.sleep(max(seconds, self.least_seconds))
            return (self.done() - items) / (self.clock() - spent)
        finally:
            self.flowgraph.stop()
            self.flowgraph.wait()


def running(
    flowgraph: gr.top_block,
    done: Callable[[], int],
    clock: Callable[[], float] = time.process_time,
    least_seconds: float = 0,
) -> Workload:
    """`done` counts the items so far, and `clock` the seconds."""
    return _Running(
        lambda: None, 0, clock, flowgraph=flowgraph, done=done, least_seconds=least_seconds
    )


def _thread_seconds(block: gr.basic_block) -> float:
    name = f"{block.name()}{block.unique_id()}"[:_THREAD_NAME_LENGTH]
    for task in _TASKS.glob("*"):
        if (task / "comm").read_text().strip() == name:
            return int((task / "schedstat").read_text().split()[0]) / 1e9
    raise Unavailable(f"{_TASKS} does not show the time of each thread")


def block_workload(
    block: gr.basic_block, items: ArrayLike, counted: str, output_size: int | None = 8
) -> Workload:
    """A block's own thread, scheduler and all, counting the items of its "input" or "output".

    `items` are complex. Their source has a buffer as large as a recording's. A block without a
    stream output has no `output_size`.
    """
    flowgraph, source = gr.top_block(), blocks.vector_source_c(items, repeat=True)
    source.set_min_output_buffer(0, 2**17)
    flowgraph.connect(source, block, *([blocks.null_sink(output_size)] if output_size else []))
    count = block.nitems_read if counted == "input" else block.nitems_written
    return running(flowgraph, lambda: count(0), lambda: _thread_seconds(block))
