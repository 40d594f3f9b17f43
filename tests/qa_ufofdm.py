# SPDX-License-Identifier: GPL-3.0-or-later
"""The UF-OFDM blocks in flowgraphs."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import kernel, pulses
from waveform_models import error_db, random_cells

SETTINGS = (64, 12, [1, -2], pulses.dolph_chebyshev(9, 40), 5)


def through(values, *chain, chunk=100_000, tags=()):
    top, sink = gr.top_block(), blocks.vector_sink_c()
    source = blocks.vector_source_c(values, tags=tags)
    source.set_max_noutput_items(chunk)
    top.connect(source, *chain, sink)
    top.run()
    return np.array(sink.data(), np.complex64)


@pytest.mark.parametrize("chunk", [1, 7, 4096])
@pytest.mark.parametrize("options", [{}, {"precompensate": True}, {"cyclic_prefix": 4}])
def test_blocks_equal_the_kernels_however_the_input_is_cut(chunk, options):
    x = random_cells(np.random.default_rng(1), 6, 24)
    x[-1, -5:] = 0
    samples = through(x.ravel()[:-5], postofdm.ufofdm_modulator(*SETTINGS, **options), chunk=chunk)
    assert np.array_equal(samples, kernel.ufofdm_modulator(*SETTINGS, **options).modulate(x))
    heard = through(samples, postofdm.ufofdm_demodulator(*SETTINGS, **options), chunk=chunk)
    assert error_db(heard, x.ravel()) < -120


def test_a_tag_gives_the_channel_from_its_symbol_on():
    x = random_cells(np.random.default_rng(2), 4, 24)
    samples = kernel.ufofdm_modulator(*SETTINGS).modulate(x)
    samples[2 * 72 :] *= 3j
    tag = gr.python_to_tag(
        (2 * 72, pmt.intern("channel"), pmt.init_c32vector(64, [3j] * 64), pmt.PMT_F)
    )
    heard = through(samples, postofdm.ufofdm_demodulator(*SETTINGS), tags=[tag])
    assert error_db(heard, x.ravel()) < -120


def test_a_large_symbol_passes_with_default_buffers():
    settings = (16384, 64, range(-80, 80), pulses.dolph_chebyshev(257))
    cells = random_cells(np.random.default_rng(3), 3 * 160 * 64)
    chain = postofdm.ufofdm_modulator(*settings), postofdm.ufofdm_demodulator(*settings)
    assert error_db(through(cells, *chain), cells) < -120
