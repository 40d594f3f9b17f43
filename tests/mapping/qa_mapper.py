# SPDX-License-Identifier: GPL-3.0-or-later
"""mapper in flowgraphs, against a model."""

import coding_models as models
import numpy as np
import pytest
from gnuradio import postofdm
from stream_runs import run_block, tag_places


@pytest.mark.parametrize("chunk", [1, 7, 4096])
@pytest.mark.parametrize("count", [0, 1, 600, 605])
def test_a_stream_is_mapped_to_its_last_bit(count, chunk):
    points, bits = models.points("64qam"), models.random_bits(count)
    (sink,) = run_block(postofdm.mapper(points), [bits | 6], "c", chunk)
    labels = np.pad(bits, (0, -count % 6)).reshape(-1, 6) @ 2 ** np.arange(6)[::-1]
    np.testing.assert_allclose(sink.data(), points[labels], atol=1e-6)


def test_a_tag_moves_to_its_cell():
    block = postofdm.mapper(postofdm.constellations.qam(16))
    (sink,) = run_block(block, [models.random_bits(42)], "c", 3, tagged=[0, 3, 4, 41])
    assert tag_places(sink) == [(0, 0), (3, 0), (4, 1), (41, 10)]


def test_bad_points_are_refused():
    with pytest.raises(ValueError, match="number of points is 3"):
        postofdm.mapper([1, 2, 3])
