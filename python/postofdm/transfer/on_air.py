# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs behind the commands when a radio is at one end, or at both.

A radio's stream has no end of its own, so each of these decides when the work is done.
"""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..profiles import Profile
from ..radio import radio_sink, radio_source
from ..radio.flowgraph import BACKLOG_SAMPLES
from ..system import interrupts
from .flowgraphs import Activity, Deliver, Flowgraph, RadioCounts, Watch
from .pacing import Pacer

# gr-soapy goes on for ever after a stream has failed to start, or a radio has been unplugged.
SILENCE_LIMIT_SECONDS = 10.0
_PACING_SECONDS = 0.005


def transmit(
    profile: Profile,
    packets: Iterable[bytes],
    sink: radio_sink,
    gap: int = 0,
    watch: Watch | None = None,
) -> Activity:
    """Send `packets`, each followed by `gap` zeros, until the last has left the antenna."""
    graph = _OnAir(watch, sink, None)
    return graph.run([graph.transmitter(profile, packets, gap), sink])


def receive(
    profile: Profile,
    source: radio_source,
    deliver: Deliver,
    is_enough: Callable[[Activity], bool],
    watch: Watch | None = None,
) -> Activity:
    """Call `deliver` with each good packet, until `is_enough`."""
    graph = _OnAir(watch, None, source, is_enough)
    return graph.run([source, graph.receiver(profile, deliver)])


def loop_back(
    profile: Profile,
    packets: Iterable[bytes],
    radios: tuple[radio_sink, radio_source],
    deliver: Deliver,
    gap: int = 0,
    watch: Watch | None = None,
) -> Activity:
    """Send `packets`, no faster than the receiver can take them, and deliver those that return."""
    sink, source = radios
    graph = _OnAir(watch, sink, source)
    if source.realtime:
        burst = profile.burst_samples(profile.packet_bytes) + gap
        graph.pacer = Pacer(burst, sink.latency_samples, BACKLOG_SAMPLES)
    return graph.run(
        [graph.transmitter(profile, packets, gap), sink],
        [source, graph.receiver(profile, deliver)],
    )


class _OnAir(Flowgraph):
    def __init__(
        self,
        watch: Watch | None,
        sink: radio_sink | None,
        source: radio_source | None,
        is_enough: Callable[[Activity], bool] = lambda activity: False,
    ) -> None:
        super().__init__(watch)
        self.pacer: Pacer | None = None
        self._is_done = False
        self._sink = sink
        self._source = source
        self._is_enough = is_enough
        self._counts = self._activity.radio = RadioCounts()
        self._last_sample = math.inf
        self._progress: dict[str, tuple[int, float]] = {}

    def run(self, *chains: Sequence[Any]) -> Activity:
        activity = super().run(*chains)
        is_done = self._sink.ended() if self._sink and not self._source else self._is_done
        if not (is_done or activity.interrupted or self._counts.failure):
            self._counts.failure = "the radio's stream broke off"
        return activity

    def _wait_for_turn(self) -> None:
        while self.pacer and self._source and not (interrupts.requested() or self._stopping):
            if self.pacer.admit(self._source.samples(), self._receiver.statistics().samples):
                return
            time.sleep(_PACING_SECONDS)

    def _is_over(self) -> bool:
        if not self._stopping:
            self._count()
            self._is_done = self._has_heard_all()
        return self._is_done or self._counts.failure is not None

    def _count(self) -> None:
        sink, source, counts = self._sink, self._source, self._counts
        if sink is not None:
            counts.underflows = sink.underflows()
            self._require_progress(sink, "takes")
        if source is not None:
            counts.overflows = source.overflows()
            counts.clipping = source.clipping()
            self._require_progress(source, "gives")

    def _require_progress(self, radio: radio_sink | radio_source, verb: str) -> None:
        samples, now = radio.samples(), time.monotonic()
        before, since = self._progress.get(verb, (-1, now))
        if samples != before:
            self._progress[verb] = (samples, now)
        elif now - since > SILENCE_LIMIT_SECONDS:
            self._counts.failure = f"the radio {verb} no samples"

    def _has_heard_all(self) -> bool:
        if self._source is None:
            return False
        activity = self._activity
        if interrupts.requested() if self._sink is None else self._sink.ended():
            self._last_sample = min(self._last_sample, self._source.samples())
        is_owed = self._sink is not None and activity.counters["packets"] < activity.sent
        last = self._last_sample + (self._source.latency_samples if is_owed else 0)
        return activity.counters["samples"] >= last or self._is_enough(activity)
