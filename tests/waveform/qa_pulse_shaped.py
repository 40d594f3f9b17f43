# SPDX-License-Identifier: GPL-3.0-or-later
"""pulse_shaped_modulator and pulse_shaped_demodulator in flowgraphs, against their kernels."""

import numpy as np
import pulse_models as model
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import kernel, pulses
from grc_helpers import construct
from stream_runs import run_block, tag_places
from waveform_models import random_cells

CARRIERS = [5, -3, 0, 7, -8]


@pytest.mark.parametrize("chunk", [1, 4096])
@pytest.mark.parametrize("shape", [(60, 60, 3), (20, 70, -25), (90, 21, 33)])
def test_the_blocks_give_what_the_kernels_give(shape, chunk):
    rng = np.random.default_rng(1)
    pair = model.random_pair(rng, 16, 20, *shape)
    grid = np.zeros((100, 16), complex)
    grid[:, CARRIERS] = random_cells(rng, 100, len(CARRIERS))
    modulator = postofdm.pulse_shaped_modulator(pair, CARRIERS)
    (sent,) = run_block(modulator, [grid[:, CARRIERS].ravel()], "c", chunk, tagged=[0, 13])
    assert np.array_equal(sent.data(), kernel.pulse_shaped_modulator(pair).modulate(grid))
    assert tag_places(sent) == [(0, 0), (13, 40)]

    demodulator = postofdm.pulse_shaped_demodulator(pair, CARRIERS)
    (heard,) = run_block(demodulator, [np.array(sent.data())], "c", chunk, tagged=[0, 45])
    cells = kernel.pulse_shaped_demodulator(pair).demodulate(sent.data())
    assert np.array_equal(heard.data(), cells[:, CARRIERS].ravel())
    assert tag_places(heard) == [(0, 0), (45, 10)]


@pytest.mark.parametrize("kind", ["modulator", "demodulator"])
def test_grc_takes_a_pulse_file(kind, tmp_path):
    pair, path = pulses.drrc(400, 440), tmp_path / "my pulse.json"
    pulses.save_pair(path, pair)
    block = construct(f"postofdm_pulse_shaped_{kind}", tmp_path, pulse="file", file=str(path))
    assert block.pair == pair
