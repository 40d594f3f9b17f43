# SPDX-License-Identifier: GPL-3.0-or-later
"""The demappers on 256 points, and the LDPC decoder."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from gnuradio import blocks, digital, gr

from .. import constellations, kernel
from ..bindings.mapping_blocks import demapper
from ..reproduce.scasr import RATES, Reception, operating_db
from . import Benchmark, Workload
from .baselines.fft import fft_workload
from .baselines.flowgraphs import Endless, fed, running

FRAME_CELLS = 8100
RATE = 10


def _reception(rate: int) -> Reception:
    points = constellations.atsc3(256, rate)
    return Reception(points, operating_db(rate, "awgn"), "awgn", FRAME_CELLS)


def _flowgraph(make_demapper: Callable[[Reception], gr.basic_block]) -> Workload:
    heard = _reception(RATE)

    def build() -> Endless:
        block = make_demapper(heard)
        flowgraph = fed(block, heard.cells)
        flowgraph.connect(block, blocks.null_sink(gr.sizeof_float))
        return Endless(flowgraph, lambda: block.nitems_read(0))

    return running(build)


def _ours(method: str) -> Workload:
    points = constellations.atsc3(256, RATE)
    return _flowgraph(lambda heard: demapper(points, method, heard.noise_var))


def _stock(table_bits: int = 0) -> Workload:
    constellation = digital.constellation_calcdist(constellations.atsc3(256, RATE), [], 4, 1)
    if table_bits:
        constellation.gen_soft_dec_lut(table_bits)
    return _flowgraph(lambda _: digital.constellation_soft_decoder_cf(constellation.base()))


@dataclass(frozen=True)
class _Several(Workload):
    """Its rate is the geometric mean of those of its parts, and so is a ratio of two such."""

    parts: Sequence[Workload] = ()

    def rate(self, seconds: float) -> float:
        return statistics.geometric_mean(
            part.rate(seconds / len(self.parts)) for part in self.parts
        )


def _kernels(method: str, rates: Sequence[int]) -> Workload:
    demappers = {
        rate: kernel.demapper(constellations.atsc3(256, rate), method, rate) for rate in rates
    }
    parts = [
        Workload(partial(_reception(rate).llr, demappers[rate]), FRAME_CELLS) for rate in rates
    ]
    return _Several(lambda: [part.run() for part in parts], FRAME_CELLS * len(parts), parts=parts)


def _against_log_map(name: str, description: str, rates: Sequence[int], target: float) -> Benchmark:
    return Benchmark(
        name=name,
        description=f"SCASR on ATSC 3.0's 256 points at the operating SNR, {description}",
        unit="cells",
        ours=partial(_kernels, "scasr", rates),
        baseline_name="our log-MAP",
        baseline=partial(_kernels, "log-map", rates),
        target=target,
    )


def _rotated(method: str, snr_db: float) -> Workload:
    codec, noise_var = kernel.dvbt2_bicm(64800, 256, "2/3", method=method), 10 ** (-snr_db / 10)
    sent = codec.encode(np.random.default_rng(1).integers(2, size=codec.data_bits))
    heard = kernel.awgn_channel(noise_var, seed=1).apply(sent)
    return Workload(lambda: codec.decode(heard, noise_var), FRAME_CELLS)


def _ldpc() -> Workload:
    code = kernel.ldpc_code("atsc3", 64800, f"{RATE}/15")
    # BPSK at the Es/N0 of 2.7 dB in QPSK, where a codeword takes about 25 iterations.
    mean, random = 2 * 10**0.27, np.random.default_rng(1)
    signs = 2.0 * code.encode(random.integers(2, size=code.data_bits)) - 1
    llr = random.normal(mean * signs, np.sqrt(2 * mean)).astype(np.float32)
    return Workload(lambda: code.decode(llr), code.decode_soft(llr).iterations * code.edges)


BENCHMARKS = [
    *(
        Benchmark(
            name=method,
            description=f"the {method} demapper on ATSC 3.0's 256 points, in a flowgraph",
            unit="cells",
            ours=partial(_ours, method),
            baseline_name="GNU Radio's constellation_soft_decoder_cf, without its table",
            baseline=_stock,
            target=target,
        )
        for method, target in (("log-map", 80), ("max-log", 200))
    ),
    *(
        Benchmark(
            name=f"table-{method}",
            description=f"the {method} demapper, against a lookup that ignores noise and gain",
            unit="cells",
            ours=partial(_ours, method),
            baseline_name="GNU Radio's constellation_soft_decoder_cf, with a table of 8 bits",
            baseline=partial(_stock, 8),
            target=target,
        )
        for method, target in (("log-map", 0.5), ("max-log", 3))
    ),
    *(
        Benchmark(
            name=f"sub-region-{snr_db}",
            description=f"DVB-T2 frames of rotated 256-QAM at 2/3 and {snr_db} dB, with decoding",
            unit="cells",
            ours=partial(_rotated, "sub-region", snr_db),
            baseline_name="our log-MAP",
            baseline=partial(_rotated, "log-map", snr_db),
            target=target,
        )
        for snr_db, target in ((18, 0.8), (20, 0.8), (24, 2))
    ),
    _against_log_map("scasr-mean", "the geometric mean of the twelve rates", RATES, 2),
    *(_against_log_map(f"scasr-{rate}", f"rate {rate}/15", [rate], 1) for rate in RATES),
    Benchmark(
        name="ldpc",
        description="64800 bits at rate 10/15, one codeword at a time, LLRs in and bits out",
        unit="edge updates",
        ours=_ldpc,
        baseline_name="FFTW's samples, 1024 points",
        baseline=partial(fft_workload, 1024),
        target=4,
    ),
]
