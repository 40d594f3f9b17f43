# SPDX-License-Identifier: GPL-3.0-or-later
"""rsc_encoder and rsc_decoder in flowgraphs, against their kernel."""

import numpy as np
import pytest
from coding_models import label_bits, marginals, random_bits
from gnuradio import postofdm
from gnuradio.postofdm import kernel
from gnuradio.postofdm.bench.ftn import stock_decoder
from stream_runs import output, run_block


@pytest.mark.parametrize("chunk", [1, 4096])
@pytest.mark.parametrize("count", [0, 90, 100])
def test_rsc_encoder_fills_up_the_last_frame(count, chunk):
    bits, code = random_bits(count), kernel.rsc_code("1,15/13")
    frames = np.pad(bits, (0, -count % 30)).reshape(-1, 30)
    coded = output(postofdm.rsc_encoder(30, "1,15/13"), bits, "b", chunk)
    assert np.array_equal(coded, np.ravel([code.encode(frame) for frame in frames]))


@pytest.mark.parametrize("method", ["log-map", "max-log"])
@pytest.mark.parametrize("wanted", ["data", "posterior", "extrinsic"])
def test_rsc_decoder_equals_its_kernel(wanted, method):
    frames, code = np.random.default_rng(0).normal(0, 3, (5, 64)), kernel.rsc_code(method=method)
    decode = {"data": lambda llr: code.posterior(llr)[:60:2]}.get(wanted) or getattr(code, wanted)
    found = output(postofdm.rsc_decoder(30, method=method, output=wanted), frames.ravel(), "f", 7)
    assert np.array_equal(found, np.ravel([decode(frame) for frame in frames]))


def test_rsc_decoder_names_a_bad_output():
    with pytest.raises(ValueError, match="output is 'bits'"):
        postofdm.rsc_decoder(30, output="bits")


def test_the_benchmarks_baseline_decodes_the_same_code():
    llr = np.random.default_rng(1).normal(0, 3, (100, 2))
    costs = -llr @ [[0, 0, 1, 1], [0, 1, 0, 1]]
    (sink,) = run_block(stock_decoder(100, "max-log"), [np.zeros(200), costs.ravel()], "f")
    theirs = marginals(-costs - np.reshape(sink.data(), (100, 4)), label_bits(2), "max-log")
    ours = kernel.rsc_code(method="max-log").posterior(llr.ravel())
    np.testing.assert_allclose(ours, theirs.ravel(), atol=1e-3)
