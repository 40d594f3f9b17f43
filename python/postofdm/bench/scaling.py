# SPDX-License-Identifier: GPL-3.0-or-later
"""The cost of a sample at the smallest and the largest usual FFT size."""

import math
from collections.abc import Callable

from .. import kernel, pulses
from ..bindings import workloads
from ..inputs import carriers
from . import Benchmark, Workload

SMALL, LARGE = 64, 32768
_SAMPLES = 2**19


def _used(size: int) -> tuple[int, ...]:
    return carriers.parse(size * 600 // 1024, size)


def _modulator(size: int) -> Workload:
    modulator = kernel.oqam_modulator(pulses.npr1(size), size)
    return Workload(workloads.modulation(modulator, _used(size), _SAMPLES // size), _SAMPLES)


def _receiver(size: int) -> Workload:
    receiver = kernel.os_receiver(pulses.npr1(size), size)
    return Workload(workloads.demodulation(receiver, _used(size), _SAMPLES // size), _SAMPLES)


def _growth(name: str, workload: Callable[[int], Workload]) -> Benchmark:
    return Benchmark(
        name=f"scaling-{name}",
        description=f"the {name} at {LARGE} bins; the target is the ratio of the logarithms",
        unit="samples",
        ours=lambda: workload(LARGE),
        baseline_name=f"the same at {SMALL} bins",
        baseline=lambda: workload(SMALL),
        target=math.log(LARGE, SMALL),
        is_cost=True,
    )


BENCHMARKS = [_growth("oqam-modulator", _modulator), _growth("os-receiver", _receiver)]
