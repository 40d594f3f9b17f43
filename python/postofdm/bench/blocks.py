# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks in a flowgraph against their kernels."""

from collections.abc import Callable

import numpy as np
from gnuradio import gr
from numpy.typing import ArrayLike

from .. import blocks
from . import Benchmark, link, waveform
from .baselines.flowgraphs import block_workload
from .waveform import CARRIERS, PREFIX, SIZE


def _tone() -> ArrayLike:
    return np.asarray(np.exp(2j * np.arange(4096)))


def _against(
    kernel_name: str,
    make: Callable[[], gr.basic_block],
    counted: str = "input",
    items: Callable[[], ArrayLike] = _tone,
) -> Benchmark:
    (kernel,) = (b for b in link.BENCHMARKS + waveform.BENCHMARKS if b.name == kernel_name)
    return Benchmark(
        name=f"block-{kernel_name}",
        description=f"{kernel.description}: the block's thread in a flowgraph",
        unit="samples",
        ours=lambda: block_workload(make, items(), counted),
        baseline_name="its kernel",
        baseline=kernel.ours,
        target=0.8,
    )


BENCHMARKS = [
    _against("link-receiver", blocks.burst_receiver, items=link.received_bursts),
    _against("ofdm-modulator", lambda: blocks.ofdm_modulator(SIZE, PREFIX, CARRIERS), "output"),
    _against("oqam-npr1", lambda: blocks.oqam_modulator("npr1", SIZE, CARRIERS), "output"),
    _against("ofdm-demodulator", lambda: blocks.ofdm_demodulator(SIZE, PREFIX, CARRIERS)),
    _against("os-receiver", lambda: blocks.os_receiver("npr1", SIZE, 2, 3, CARRIERS)),
    _against("osb-receiver-degree-0", lambda: blocks.osb_receiver("npr1", SIZE, 7, 3, 0, CARRIERS)),
]
