# SPDX-License-Identifier: GPL-3.0-or-later
"""soft_mapper in flowgraphs, against a model."""

import coding_models as models
import numpy as np
import pytest
from gnuradio import postofdm
from stream_runs import run_block, tag_places


@pytest.mark.parametrize("chunk", [1, 4096])
@pytest.mark.parametrize("outputs", ["c", "cf"])
def test_means_and_variances_equal_the_model(outputs, chunk):
    points, llr = models.points("64qam"), np.random.default_rng(0).normal(0, 4, (50, 6))
    sinks = run_block(postofdm.soft_mapper(points), [llr.ravel()], outputs, chunk)
    for sink, expected in zip(sinks, models.soft_cells(points, llr), strict=False):
        np.testing.assert_allclose(sink.data(), expected, atol=1e-5)


def test_the_last_label_is_filled_up_and_a_tag_moves_to_its_cell():
    points, llr = models.points("16qam"), np.random.default_rng(1).normal(0, 4, 42)
    sinks = run_block(postofdm.soft_mapper(points), [llr], "cf", 3, tagged=[0, 3, 4, 41])
    expected, _ = models.soft_cells(points, np.pad(llr, (0, 2)).reshape(-1, 4))
    np.testing.assert_allclose(sinks[0].data(), expected, atol=1e-5)
    assert [tag_places(sink) for sink in sinks] == [[(0, 0), (3, 0), (4, 1), (41, 10)]] * 2
