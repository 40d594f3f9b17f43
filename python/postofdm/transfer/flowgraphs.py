# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs behind the commands: packets to a sink, a source to packets, and both in one.

A sink, source or channel is any GNU Radio block of complex samples. Queues are bounded at both
ends, so memory does not grow with the number of packets. Ctrl-C ends a run early but in order.
"""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from gnuradio import gr

from ..blocks import burst_receiver, burst_transmitter
from ..profiles import Profile
from ..system import interrupts
from .interference_tally import InterferenceTally

MEASURES = ("snr_db", "evm_db", "carrier_offset_hz", "clock_offset_ppm", "level_db")
COUNTERS = (
    "samples",
    "detections",
    "header_failures",
    "unsupported_headers",
    "crc_failures",
    "packets",
)
# After Ctrl-C, the time that samples already under way get to reach the end of the flowgraph.
_DRAIN_SECONDS = 1.0
_END_POLL_SECONDS = 0.02
# Each thread has its own waveform and buffers, and a radio seldom needs more.
_MOST_THREADS = 8


@dataclass
class RadioCounts:
    """None stands for what is not known. `failure` tells why a radio ended the run."""

    overflows: int | None = None
    underflows: int | None = None
    clipping: float | None = None
    failure: str | None = None


@dataclass
class Activity:
    """What a flowgraph has done so far. `counters` are the burst receiver's."""

    sent: int = 0
    seconds: float = 0.0
    interrupted: bool = False
    counters: dict[str, int] = field(default_factory=lambda: dict.fromkeys(COUNTERS, 0))
    radio: RadioCounts | None = None
    recent_snr_db: float | None = None
    """The mean over roughly the last 50 good packets."""
    _sums: dict[str, float] = field(default_factory=lambda: dict.fromkeys(MEASURES, 0.0))
    _measured: int = 0
    interference: InterferenceTally = field(default_factory=InterferenceTally)

    def measure(self, packet: Any) -> None:
        self.interference.add(packet)
        values = {name: getattr(packet, name) for name in MEASURES}
        if all(map(math.isfinite, values.values())):
            self._measured += 1
            for name, value in values.items():
                self._sums[name] += value
            recent = self.recent_snr_db or 0.0
            self.recent_snr_db = recent + (values["snr_db"] - recent) / min(self._measured, 50)

    def mean(self, measure: str) -> float | None:
        """The mean of one of MEASURES over the good packets, or None if there were none."""
        return self._sums[measure] / self._measured if self._measured else None


Deliver = Callable[[bytes], object]
Watch = Callable[[Activity], object]
"""Called many times a second while a flowgraph runs."""


def transmit(
    profile: Profile, packets: Iterable[bytes], chain: Sequence[Any], watch: Watch | None = None
) -> Activity:
    """Send `packets` back to back into `chain`, which ends in a sink."""
    graph = Flowgraph(watch)
    return graph.run([graph.transmitter(profile, packets), *chain])


def receive(
    profile: Profile, chain: Sequence[Any], deliver: Deliver, watch: Watch | None = None
) -> Activity:
    """Call `deliver` with each good packet from `chain`, a source and any blocks after it."""
    graph = Flowgraph(watch)
    return graph.run([*chain, graph.receiver(profile, deliver)])


def loop_back(
    profile: Profile,
    packets: Iterable[bytes],
    channel: Any,
    deliver: Deliver,
    watch: Watch | None = None,
) -> Activity:
    """Send `packets` through `channel`, and call `deliver` with each that comes out good."""
    graph = Flowgraph(watch)
    return graph.run(
        [graph.transmitter(profile, packets), channel, graph.receiver(profile, deliver)]
    )


class Flowgraph:
    """Chains of blocks. One thread feeds the transmitter; the caller's empties the receiver."""

    def __init__(self, watch: Watch | None) -> None:
        self._watch = watch
        self._activity = Activity()
        self._transmitter: Any = None
        self._receiver: Any = None
        self._finished = threading.Event()
        self._stopping = False

    def transmitter(self, profile: Profile, packets: Iterable[bytes], gap: int = 0) -> Any:
        self._transmitter = burst_transmitter(profile, gap)
        self._packets = packets
        return self._transmitter

    def receiver(self, profile: Profile, deliver: Deliver) -> Any:
        cores = min(len(os.sched_getaffinity(0)), _MOST_THREADS)
        self._receiver = burst_receiver(profile, cores if profile.is_iterative else 1)
        self._receiver.collect_packets()
        self._deliver = deliver
        return self._receiver

    def run(self, *chains: Sequence[Any]) -> Activity:
        top = gr.top_block("postofdm")
        for chain in chains:
            top.connect(*chain)
        with interrupts.deferred(), ThreadPoolExecutor(2) as threads:
            top.start()
            jobs = [threads.submit(self._wait, top), threads.submit(self._feed)]
            try:
                self._attend(top)
            finally:
                self._stop(top)
            for job in jobs:
                job.result()
            self._activity.interrupted = interrupts.requested()
        return self._activity

    def _wait_for_turn(self) -> None:
        """Called before each packet is sent. It must return once `_stopping` is set."""

    def _is_over(self) -> bool:
        """Called many times a second, for a flowgraph that does not end by itself."""
        return False

    def _stop(self, top: Any) -> None:
        self._stopping = True
        top.stop()

    def _wait(self, top: Any) -> None:
        try:
            top.wait()
        finally:
            self._finished.set()

    def _feed(self) -> None:
        if self._transmitter is None:
            return
        try:
            for packet in self._packets:
                self._wait_for_turn()
                if interrupts.requested() or not self._transmitter.send(packet):
                    break
                self._activity.sent += 1
        finally:
            self._transmitter.finish()

    def _attend(self, top: Any) -> None:
        start = time.monotonic()
        deadline = math.inf
        running = True
        while running:
            if self._receiver is None:
                running = not self._finished.wait(interrupts.POLL_SECONDS)
            else:
                running = self._collect()
            now = time.monotonic()
            self._activity.seconds = now - start
            is_over = self._is_over()
            if self._watch:
                self._watch(self._activity)
            if interrupts.requested():
                deadline = min(deadline, now + _DRAIN_SECONDS)
            if is_over or now > deadline:
                self._stop(top)

    def _collect(self) -> bool:
        """Deliver packets for a moment. Returns whether more may come."""
        until = time.monotonic() + interrupts.POLL_SECONDS
        running = True
        while running and time.monotonic() < until:
            # After stop(), ended() would wait to see whether it was only a lock().
            is_finished = self._finished.is_set()
            packet = self._receiver.receive(0 if is_finished else _END_POLL_SECONDS)
            running = packet is not None or not is_finished
            if packet is not None:
                self._activity.measure(packet)
                self._deliver(packet.data)
            elif running and not self._stopping:
                running = not self._receiver.ended()
        statistics = self._receiver.statistics()
        self._activity.counters = {name: getattr(statistics, name) for name in COUNTERS}
        return running
