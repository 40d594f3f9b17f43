# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks in a flowgraph against their kernels."""

from collections.abc import Callable

import numpy as np

from .. import blocks
from . import Benchmark, Workload, link, waveform
from .baselines.flowgraphs import block_workload
from .waveform import CARRIERS, PREFIX, SIZE

_CELLS = np.exp(2j * np.arange(4096))


def _against(kernel_name: str, ours: Callable[[], Workload]) -> Benchmark:
    (kernel,) = (b for b in link.BENCHMARKS + waveform.BENCHMARKS if b.name == kernel_name)
    return Benchmark(
        name=f"block-{kernel_name}",
        description=f"{kernel.description}: the block's thread in a flowgraph",
        unit="samples",
        ours=ours,
        baseline_name="its kernel",
        baseline=kernel.ours,
        target=0.8,
    )


BENCHMARKS = [
    _against(
        "link-receiver",
        lambda: block_workload(blocks.burst_receiver(), link.received_bursts(), "input", None),
    ),
    _against(
        "ofdm-modulator",
        lambda: block_workload(blocks.ofdm_modulator(SIZE, PREFIX, CARRIERS), _CELLS, "output"),
    ),
    _against(
        "oqam-npr1",
        lambda: block_workload(blocks.oqam_modulator("npr1", SIZE, CARRIERS), _CELLS, "output"),
    ),
    _against(
        "ofdm-demodulator",
        lambda: block_workload(blocks.ofdm_demodulator(SIZE, PREFIX, CARRIERS), _CELLS, "input"),
    ),
    _against(
        "os-receiver",
        lambda: block_workload(blocks.os_receiver("npr1", SIZE, 2, 3, CARRIERS), _CELLS, "input"),
    ),
    _against(
        "osb-receiver-degree-0",
        lambda: block_workload(
            blocks.osb_receiver("npr1", SIZE, 7, 3, 0, CARRIERS), _CELLS, "input"
        ),
    ),
]
