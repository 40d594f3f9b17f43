# SPDX-License-Identifier: GPL-3.0-or-later
"""Turbo codes with BPSK on white noise."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .. import kernel
from . import Chart, Experiment, Figure

_CHART = Chart("LTE's code, 6144 bits at rate 1/3, 6 iterations", "Eb/N0 (dB)", "FER", log_y=True)
# AFF3CT's published frame error rates, by Eb/N0, for max-log in 16 bits.
_PUBLISHED = {0.5: 0.215, 0.6: 4.3e-2, 0.7: 4.6e-3}


def noisy_frames(
    code: kernel.turbo_code, ebn0_db: float, count: int
) -> Iterator[tuple[NDArray[np.uint8], NDArray[np.float32]]]:
    """Random data, and the LLRs of their codeword."""
    rng, mean = (
        np.random.default_rng(1),
        4 * code.data_bits / code.coded_bits * 10 ** (ebn0_db / 10),
    )
    for _ in range(count):
        bits = rng.integers(2, size=code.data_bits, dtype=np.uint8)
        noise = math.sqrt(2 * mean) * rng.standard_normal(code.coded_bits, np.float32)
        yield bits, noise + np.where(code.encode(bits), np.float32(mean), np.float32(-mean))


def frame_error_rate(
    code: kernel.turbo_code,
    ebn0_db: float,
    frames: int,
    iterations: int = 8,
    method: str = "max-log",
) -> float:
    heard = noisy_frames(code, ebn0_db, frames)
    return (
        sum(bool(np.any(code.decode(x, iterations, method) != bits)) for bits, x in heard) / frames
    )


def _lte(quick: bool) -> Iterator[Figure]:
    code = kernel.lte_turbo_code(6144, 3 * 6144 + 12)
    for ebn0_db, published in _PUBLISHED.items():
        ours = frame_error_rate(code, ebn0_db, 2000 if quick else 20_000, iterations=6)
        # Twice the errors are worth about 0.03 dB on this curve.
        figure = Figure(f"FER at {ebn0_db} dB", published, ours, "", published, "at most", "AFF3CT")
        yield figure.on(_CHART, "", ebn0_db)


EXPERIMENTS = [Experiment("turbo-lte", "LTE's turbo code against a published curve", _lte)]
