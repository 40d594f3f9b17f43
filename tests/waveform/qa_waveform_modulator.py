# SPDX-License-Identifier: GPL-3.0-or-later
"""ofdm_modulator and oqam_modulator in flowgraphs, against their kernels."""

import numpy as np
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import kernel, pulses
from stream_runs import run_block, tag_places
from waveform_models import random_cells

SIZE = 64
CARRIERS = [5, -3, 0, 20, -31, 6, 7]
PAIRS = {
    "ofdm": lambda: (postofdm.ofdm_modulator(SIZE, 9, CARRIERS), kernel.ofdm_modulator(SIZE, 9)),
    "npr1": lambda: (
        postofdm.oqam_modulator("npr1", SIZE, CARRIERS),
        kernel.oqam_modulator(pulses.npr1(SIZE), SIZE),
    ),
    "taps": lambda: (
        postofdm.oqam_modulator(pulses.phydyas(SIZE), SIZE, CARRIERS),
        kernel.oqam_modulator(pulses.phydyas(SIZE), SIZE),
    ),
}


@pytest.mark.parametrize("chunk", [1, 4096])
@pytest.mark.parametrize("missing", [0, 3])
@pytest.mark.parametrize("name", PAIRS)
def test_a_stream_is_modulated_to_its_last_sample(name, missing, chunk):
    block, modulator = PAIRS[name]()
    cells = random_cells(np.random.default_rng(1), 200 * len(CARRIERS) - missing)
    (sink,) = run_block(block, [cells], "c", chunk, tagged=[0, 13, len(cells) - 1])
    grid = np.zeros((200, SIZE), complex)
    grid[:, CARRIERS] = np.pad(cells, (0, missing)).reshape(200, -1)
    assert np.array_equal(sink.data(), modulator.modulate_rows(grid))
    hop = modulator.row_hop
    assert tag_places(sink) == [(0, 0), (13, hop), (len(cells) - 1, 199 * hop)]


def test_an_empty_stream_gives_nothing():
    (sink,) = run_block(PAIRS["npr1"]()[0], [np.zeros(0, complex)], "c")
    assert len(sink.data()) == 0


def test_a_carrier_outside_the_fft_is_named():
    with pytest.raises(ValueError, match="carriers has 64"):
        postofdm.oqam_modulator("npr1", SIZE, [1, 64])
