# SPDX-License-Identifier: GPL-3.0-or-later
"""The turbo receiver for FTN-OQAM, and its decoder against GNU Radio's."""

import numpy as np
from gnuradio import blocks, gr, trellis
from numpy.typing import NDArray

from .. import kernel, pulses
from ..reproduce.ftn import WORKING_POINTS
from ..sim.ftn_frames import noisy_frames
from . import Benchmark, Workload
from .baselines.fft import in_fft_units
from .waveform import CARRIERS, SIZE

DATA_BITS = 7678
STEPS = DATA_BITS + 2
# The (1,5/7) code in GNU Radio's tables, by state and input. Outputs are 2 systematic + parity.
NEXT_STATES = [0, 2, 2, 0, 3, 1, 1, 3]
OUTPUTS = [0, 3, 0, 3, 1, 2, 1, 2]


def _receiver() -> Workload:
    codec = kernel.ftn_codec(
        pulses.phydyas(SIZE),
        SIZE,
        0.8,
        4,
        carriers=CARRIERS,
        data_bits=36_000 - 2,
        early_stop=False,
    )
    (frame,) = noisy_frames(codec, 9, 1)
    return Workload(lambda: codec.decode(frame.samples, frame.noise_var, 4), codec.samples)


def _to_convergence(equaliser: str) -> Workload:
    """A frame at each of the six working points, each until its receiver stops."""
    jobs = []
    for point in WORKING_POINTS:
        codec = point.codec(equaliser=equaliser)
        jobs += [(codec, frame) for frame in noisy_frames(codec, point.ebn0_db, 4)]
    return Workload(
        lambda: [codec.decode(frame.samples, frame.noise_var) for codec, frame in jobs], len(jobs)
    )


def _noisy_llr() -> NDArray[np.float64]:
    random = np.random.default_rng(1)
    coded = kernel.rsc_code().encode(random.integers(0, 2, DATA_BITS))
    return random.normal(np.where(coded, 4, -4), np.sqrt(8))


def stock_decoder(steps: int, method: str) -> gr.block:
    """It takes a cost for each input bit and for each pair of outputs, and gives the latter."""
    machine = trellis.fsm(2, 4, 4, NEXT_STATES, OUTPUTS)
    rule = trellis.TRELLIS_SUM_PRODUCT if method == "log-map" else trellis.TRELLIS_MIN_SUM
    return trellis.siso_f(machine, steps, 0, 0, False, True, rule)


def _stock(method: str) -> Workload:
    costs, frames = -_noisy_llr().reshape(-1, 2) @ [[0, 0, 1, 1], [0, 1, 0, 1]], 10
    source = blocks.vector_source_f(costs.ravel().tolist(), True)
    head, siso = blocks.head(gr.sizeof_float, frames * costs.size), stock_decoder(STEPS, method)
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.null_source(gr.sizeof_float), (siso, 0))
    flowgraph.connect(source, head, (siso, 1))
    flowgraph.connect(siso, blocks.null_sink(gr.sizeof_float))

    def run() -> None:
        source.rewind()
        head.reset()
        flowgraph.run()

    return Workload(run, frames * STEPS)


def _ours(method: str) -> Workload:
    code, llr = kernel.rsc_code(method=method), _noisy_llr().astype(np.float32)
    return Workload(lambda: code.extrinsic(llr), STEPS)


def _decoder(method: str) -> Benchmark:
    return Benchmark(
        name=f"rsc-{method}",
        description=f"4 states, {method}, extrinsic output for all coded bits",
        unit="steps",
        ours=lambda: _ours(method),
        baseline_name="GNU Radio's trellis.siso_f, in a flowgraph",
        baseline=lambda: _stock(method),
        target=10,
    )


BENCHMARKS = [
    in_fft_units("ftn-receiver", "FTN, 16-QAM, packing 0.8, 4 iterations", _receiver, SIZE, 350),
    Benchmark(
        name="ftn-joint",
        description="The joint FTN receiver, until it stops",
        unit="frames",
        ours=lambda: _to_convergence("joint"),
        baseline_name="our equaliser along time",
        baseline=lambda: _to_convergence("time"),
        target=1,
    ),
    _decoder("log-map"),
    _decoder("max-log"),
]
