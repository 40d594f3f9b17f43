# SPDX-License-Identifier: GPL-3.0-or-later
"""The designs of pulses, and the modem that takes them."""

from collections.abc import Callable

import numpy as np

from .. import kernel, pulses
from ..bindings import workloads
from ..channels import Scattering
from ..reproduce.design_pops import CASES
from . import Benchmark, Workload
from .waveform import SIZE, modulator_benchmark

CASE_E = CASES["E"]
# What the plain iteration needs there, to come within 0.01 dB of the optimum.
PLAIN_ITERATIONS = 2900
HOP = SIZE * 5 // 4


def _dense_ping_pong() -> Workload:
    from ..reproduce.models.pops import best_partner  # It loads scipy.linalg.

    size, hop, channel = CASE_E.fft_size, CASE_E.hop, CASE_E.channel
    times = np.arange(CASE_E.length) - (CASE_E.length - 1) / 2
    tx = np.exp(-np.pi * times**2 / (size * hop))
    offset = round(channel.mean_delay)

    def iterate() -> None:
        rx = best_partner(tx, size, hop, offset, channel)
        tx[::-1] = best_partner(rx[::-1], size, hop, offset, channel)

    return Workload(iterate, 1 / PLAIN_ITERATIONS)


def _in_seconds(name: str, description: str, design: Callable[[], object]) -> Benchmark:
    """A time that does not depend on the machine: a billion FFT units are about a second."""

    def transforms() -> Workload:
        return Workload(workloads.transforms(SIZE, 1000), 1000 * SIZE / 1e9)

    baseline = "a billion samples of FFT, about a second"
    return Benchmark(
        name, description, "designs", lambda: Workload(design, 1), baseline, transforms, 10, True
    )


def _three_symbols() -> kernel.modulator:
    # The time does not depend on the taps.
    taps = np.hanning(3 * HOP)
    return kernel.pulse_shaped_modulator(pulses.PulsePair(taps, taps, SIZE, HOP))


BENCHMARKS = [
    modulator_benchmark("pulse-shaped-modulator", "a pulse of 3 symbols", _three_symbols, 3),
    Benchmark(
        name="design-pops",
        description="POPS with 1120 taps on 33 paths, with all starts and the offset search",
        unit="designs",
        ours=lambda: Workload(CASE_E.design, 1),
        baseline_name=f"{PLAIN_ITERATIONS} iterations with a dense eigensolver, timed by a few",
        baseline=_dense_ping_pong,
        target=100,
    ),
    _in_seconds(
        "design-fmt", "FMT for DVB-T2's 32768 carriers", lambda: pulses.design_fmt(32768, 33792)
    ),
    _in_seconds(
        "design-hermite",
        "BFDM for ETU at 600 Hz",
        lambda: pulses.design_hermite(Scattering.of("etu", 7.68e6, doppler=600), 512, 640),
    ),
]
