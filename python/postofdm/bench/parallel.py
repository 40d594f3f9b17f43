# SPDX-License-Identifier: GPL-3.0-or-later
"""Two cores against one, by the wall clock. These need two idle cores."""

import os
import time
from collections.abc import Mapping

import numpy as np

from .. import kernel, profiles, sim
from ..blocks import burst_receiver
from . import Benchmark, Unavailable, Workload
from .baselines.flowgraphs import Endless, fed, running

SPEED_UP = 1.7
_SIMULATED_PACKETS = 20_000


def _need_two_cores() -> None:
    if (cores := len(os.sched_getaffinity(0))) != 2:
        raise Unavailable(f"it has {cores} cores, but needs 2; try 'taskset -c 0,1' before it")


def _receiver(profile: profiles.Profile, snr_db: float, threads: int) -> Workload:
    _need_two_cores()
    rng, transmitter = np.random.default_rng(1), kernel.burst_transmitter(profile.burst_format())
    sent = [transmitter.transmit(rng.bytes(profile.packet_bytes), profile.mode) for _ in range(16)]
    noise = kernel.awgn_channel(profiles.BURST_RMS**2 * 10 ** (-snr_db / 10), seed=1)
    samples = noise.apply(np.concatenate(sent))

    def build() -> Endless:
        receiver = burst_receiver(profile, threads)
        return Endless(fed(receiver, samples), lambda: receiver.nitems_read(0), time.monotonic)

    return running(build)


def _threads(name: str, base: str, changes: Mapping[str, object], snr_db: float) -> Benchmark:
    def workload(threads: int) -> Workload:
        return _receiver(profiles.load(base).replace(changes), snr_db, threads)

    return Benchmark(
        name=f"parallel-{name}",
        description=f"the burst receiver, two threads on two cores, {name} at {snr_db:g} dB",
        unit="samples",
        ours=lambda: workload(2),
        baseline_name="one thread, by the wall clock",
        baseline=lambda: workload(1),
        target=SPEED_UP,
    )


def _simulator(workers: int) -> Workload:
    _need_two_cores()
    scenario = {
        "channel": "eva",
        "snr_db": 10,
        "measure": "packet_loss",
        "stop": {"trials": _SIMULATED_PACKETS},
    }
    return Workload(
        lambda: sim.run(scenario, workers=workers, warn=False), _SIMULATED_PACKETS, time.monotonic
    )


BENCHMARKS = [
    _threads("ftn", "ftn", {"payload.packet_bytes": 4000}, 10),
    _threads("ldpc", "fbmc", {"payload.code_rate": "ldpc-8/15", "payload.packet_bytes": 4000}, 0),
    Benchmark(
        name="parallel-simulator",
        description="the simulator on two workers, with their start, fbmc on EVA",
        unit="packets",
        ours=lambda: _simulator(2),
        baseline_name="one worker, by the wall clock",
        baseline=lambda: _simulator(1),
        target=SPEED_UP,
        rounds=1,
    ),
]
