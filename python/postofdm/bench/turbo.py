# SPDX-License-Identifier: GPL-3.0-or-later
"""The turbo decoder on one codeword at a time, with no early stop."""

from dataclasses import replace
from functools import partial

from .. import kernel
from ..reproduce.turbo import noisy_frames
from . import Workload
from .baselines.fft import in_fft_units


def _decoder(data_bits: int, length: int, iterations: int) -> Workload:
    code = kernel.lte_turbo_code(data_bits, length)
    ((_, llr),) = noisy_frames(code, 2, 1)
    return Workload(lambda: code.decode(llr, iterations, early_stop=False), data_bits)


BENCHMARKS = [
    replace(
        in_fft_units(
            f"turbo-{data_bits}",
            f"max-log from floats to bits, at rate {rate} with {iterations} iterations",
            partial(_decoder, data_bits, length, iterations),
            1024,
            units,
        ),
        unit="data bits",
    )
    for data_bits, rate, length, iterations, units in (
        (6144, "1/3", 18444, 6, 14),
        (1504, "2/3", 2256, 8, 30),
    )
]
