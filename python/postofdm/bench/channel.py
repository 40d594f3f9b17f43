# SPDX-License-Identifier: GPL-3.0-or-later
"""The fading emulator against GNU Radio's, each in a flowgraph between a source and a sink."""

from collections.abc import Callable

import numpy as np
from gnuradio import blocks, gr
from gnuradio import channels as stock_channels

from ..bindings.channel_blocks import fading_channel
from ..channels import Propagation
from . import Benchmark, Workload

SAMPLE_RATE = 7.68e6
ETU = Propagation("etu")


def _flowgraph(make_channel: Callable[[], gr.basic_block], samples: int) -> Workload:
    def run() -> None:
        flowgraph = gr.top_block()
        flowgraph.connect(
            blocks.null_source(gr.sizeof_gr_complex),
            blocks.head(gr.sizeof_gr_complex, samples),
            make_channel(),
            blocks.null_sink(gr.sizeof_gr_complex),
        )
        flowgraph.run()

    return Workload(run, samples)


def _ours() -> Workload:
    (stage,) = ETU.stages(SAMPLE_RATE, seed=1)
    return _flowgraph(lambda: fading_channel(**stage.arguments), 4_000_000)


def _stock() -> Workload:
    (stage,) = ETU.stages(SAMPLE_RATE, seed=1)
    delays, doppler = stage.arguments["delays"], stage.arguments["doppler"]
    magnitudes = np.sqrt(stage.arguments["powers"]).tolist()
    return _flowgraph(
        lambda: stock_channels.selective_fading_model(
            8, doppler, False, 0, 1, delays, magnitudes, 48
        ),
        40_000,
    )


BENCHMARKS = [
    Benchmark(
        name="fading",
        description="ETU at 300 Hz and 7.68 MS/s, in a flowgraph",
        unit="samples",
        ours=_ours,
        baseline_name="GNU Radio's selective_fading_model (8 sinusoids, 48 taps)",
        baseline=_stock,
        target=80,
    )
]
