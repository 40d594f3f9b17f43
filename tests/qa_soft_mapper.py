# SPDX-License-Identifier: GPL-3.0-or-later
import coding_models as models
import numpy as np
import pytest
from gnuradio import postofdm
from stream_runs import run_block


@pytest.mark.parametrize("chunk", [1, 4096])
@pytest.mark.parametrize("outputs", ["c", "cf"])
def test_means_and_variances_equal_the_model(outputs, chunk):
    points, llr = models.points("64qam"), np.random.default_rng(0).normal(0, 4, (50, 6))
    sinks = run_block(postofdm.soft_mapper(points), [llr.ravel()], outputs, chunk)
    for sink, expected in zip(sinks, models.soft_cells(points, llr), strict=False):
        np.testing.assert_allclose(sink.data(), expected, atol=1e-5)
