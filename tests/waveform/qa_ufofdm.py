# SPDX-License-Identifier: GPL-3.0-or-later
"""ufofdm_modulator and ufofdm_demodulator in flowgraphs."""

import numpy as np
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import kernel, pulses
from stream_runs import new_tag, output
from waveform_models import error_db, random_cells

SETTINGS = (64, 12, [1, -2], pulses.dolph_chebyshev(9, 40), 5)


@pytest.mark.parametrize("chunk", [1, 7, 4096])
@pytest.mark.parametrize("options", [{}, {"precompensate": True}, {"cyclic_prefix": 4}])
def test_blocks_equal_the_kernels_however_the_input_is_cut(chunk, options):
    x = random_cells(np.random.default_rng(1), 6, 24)
    x[-1, -5:] = 0
    samples = output(
        postofdm.ufofdm_modulator(*SETTINGS, **options), x.ravel()[:-5], "c", chunk=chunk
    )
    assert np.array_equal(samples, kernel.ufofdm_modulator(*SETTINGS, **options).modulate(x))
    heard = output(postofdm.ufofdm_demodulator(*SETTINGS, **options), samples, "c", chunk=chunk)
    assert error_db(heard, x.ravel()) < -120


def test_a_tag_gives_the_channel_from_its_symbol_on():
    x = random_cells(np.random.default_rng(2), 4, 24)
    samples = kernel.ufofdm_modulator(*SETTINGS).modulate(x)
    samples[2 * 72 :] *= 3j
    tag = new_tag(2 * 72, "channel", np.full(64, 3j, np.complex64))
    heard = output(postofdm.ufofdm_demodulator(*SETTINGS), samples, "c", tags=[tag])
    assert error_db(heard, x.ravel()) < -120
