# SPDX-License-Identifier: GPL-3.0-or-later
"""The FFT unit: FFTW's time per sample for a measured, in-cache, single-precision transform."""

from collections.abc import Callable

from ...bindings import workloads
from .. import Benchmark, Workload


def fft_workload(size: int) -> Workload:
    count = max(1, 2**20 // size)
    return Workload(workloads.transforms(size, count), size * count)


def in_fft_units(
    name: str, description: str, ours: Callable[[], Workload], fft_size: int, units: float
) -> Benchmark:
    """A benchmark that is met if a sample costs at most `units` FFT units."""
    return Benchmark(
        name=name,
        description=description,
        unit="samples",
        ours=ours,
        baseline_name=f"FFTW, {fft_size} points",
        baseline=lambda: fft_workload(fft_size),
        target=units,
        is_cost=True,
    )
