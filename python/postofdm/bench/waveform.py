# SPDX-License-Identifier: GPL-3.0-or-later
"""Modulators and receivers at 1024 bins and 600 carriers, in FFT units."""

from collections.abc import Callable

from .. import kernel, pulses
from ..bindings import workloads
from ..inputs import carriers
from . import Benchmark, Workload
from .baselines.fft import in_fft_units

SIZE = 1024
CARRIERS = carriers.parse(600, SIZE)
PREFIX = 72
REPEATS = 256


def modulator_benchmark(
    name: str, description: str, make: Callable[[], kernel.modulator], units: float
) -> Benchmark:
    def ours() -> Workload:
        modulator = make()
        run = workloads.modulation(modulator, CARRIERS, REPEATS)
        return Workload(run, REPEATS * modulator.row_hop)

    return in_fft_units(name, description, ours, SIZE, units)


def receiver_benchmark(
    name: str, description: str, make: Callable[[], kernel.receiver], units: float
) -> Benchmark:
    def ours() -> Workload:
        receiver = make()
        run = workloads.demodulation(receiver, CARRIERS, REPEATS)
        return Workload(run, REPEATS * receiver.row_group * receiver.row_hop)

    return in_fft_units(name, description, ours, SIZE, units)


def osb_benchmark(name: str, description: str, degree: int | None, units: float) -> Benchmark:
    def ours() -> Workload:
        receiver = kernel.osb_receiver(pulses.npr1(SIZE), SIZE, degree=degree)
        run = workloads.frame_demodulation(receiver, CARRIERS, REPEATS)
        return Workload(run, REPEATS * receiver.frame_length)

    return in_fft_units(name, description, ours, SIZE, units)


BENCHMARKS = [
    modulator_benchmark(
        "ofdm-modulator", "CP-OFDM", lambda: kernel.ofdm_modulator(SIZE, PREFIX), 1.6
    ),
    receiver_benchmark(
        "ofdm-demodulator",
        "CP-OFDM, with the equaliser",
        lambda: kernel.ofdm_demodulator(SIZE, PREFIX),
        1.8,
    ),
    modulator_benchmark(
        "oqam-npr1", "OQAM with NPR1", lambda: kernel.oqam_modulator(pulses.npr1(SIZE), SIZE), 2.2
    ),
    modulator_benchmark(
        "oqam-phydyas",
        "OQAM with PHYDYAS",
        lambda: kernel.oqam_modulator(pulses.phydyas(SIZE), SIZE),
        3.5,
    ),
    receiver_benchmark(
        "fs-receiver", "FS with NPR1", lambda: kernel.fs_receiver(pulses.npr1(SIZE), SIZE), 4
    ),
    receiver_benchmark(
        "os-receiver", "OS2 with NPR1", lambda: kernel.os_receiver(pulses.npr1(SIZE), SIZE), 8
    ),
    osb_benchmark("osb-receiver", "OSB7, with a new equaliser for every symbol", None, 6),
    osb_benchmark("osb-receiver-degree-0", "OSB7, with a new equaliser for every block", 0, 4),
]
