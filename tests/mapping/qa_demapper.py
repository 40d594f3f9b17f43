# SPDX-License-Identifier: GPL-3.0-or-later
"""demapper in flowgraphs, against a model."""

import coding_models as models
import numpy as np
import pytest
from gnuradio import postofdm
from stream_runs import output, run_block, tag_places

POINTS = models.points("64qam")


@pytest.mark.parametrize("method", ["log-map", "max-log"])
@pytest.mark.parametrize("ports", [1, 2, 3])
def test_llrs_equal_the_model_however_the_stream_is_cut(ports, method):
    inputs = [models.noise(301, 1), np.linspace(0.05, 1, 301), models.noise(301, 1, seed=1)][:ports]
    whole, cut = (
        run_block(postofdm.demapper(POINTS, method, 0.2), inputs, "f", chunk)[0].data()
        for chunk in (4096, 7)
    )
    expected = models.llr(POINTS, inputs[0], *inputs[1:] or [0.2], method=method)
    np.testing.assert_allclose(whole, expected.ravel(), rtol=1e-4, atol=1e-4)
    assert cut == whole


def test_priors_make_the_output_extrinsic():
    inputs = [models.noise(90, 1), np.linspace(0.05, 1, 90), models.noise(90, 1, seed=1)]
    priors = np.random.default_rng(1).normal(0, 4, (90, 6))
    (sink,) = run_block(postofdm.demapper(POINTS), [*inputs, priors], "f", 50)
    expected = models.llr(POINTS, *inputs, priors=priors)
    np.testing.assert_allclose(sink.data(), expected.ravel(), rtol=1e-4, atol=1e-4)


def test_the_noise_can_be_set_and_a_tag_moves_to_its_cells_first_llr():
    block = postofdm.demapper(POINTS)
    block.set_noise_var(0.5)
    with pytest.raises(ValueError, match="noise_var is 0"):
        block.set_noise_var(0)
    (sink,) = run_block(block, [POINTS], "f", tagged=[0, 63])
    np.testing.assert_allclose(sink.data(), models.llr(POINTS, POINTS, 0.5).ravel(), atol=1e-4)
    assert tag_places(sink) == [(0, 0), (63, 378)]


def test_a_tag_on_every_input_arrives_once():
    inputs = [POINTS, np.ones(64), np.ones(64, complex)]
    (sink,) = run_block(postofdm.demapper(POINTS), inputs, "f", tagged=[5])
    assert tag_places(sink) == [(5, 30)]


@pytest.mark.parametrize("snr_db", [40, 80])
@pytest.mark.parametrize("code", ["ldpc", "rsc"])
def test_a_decoder_takes_the_llrs_of_a_very_clean_signal(code, snr_db):
    arguments = ("atsc3", 16200, "10/15") if code == "ldpc" else (10798,)
    bits, noise_var = models.random_bits(10798), 10 ** (-snr_db / 10)
    coded = output(getattr(postofdm, f"{code}_encoder")(*arguments), bits, "b")
    cells = output(postofdm.mapper(POINTS), coded.astype(np.uint8), "c")
    llr = output(postofdm.demapper(POINTS, noise_var=noise_var), cells, "f")
    decoder = getattr(postofdm, f"{code}_decoder")(*arguments)
    assert np.array_equal(output(decoder, llr, "b" if code == "ldpc" else "f")[:10798] > 0, bits)


def test_cells_that_are_not_finite_give_zeros():
    (sink,) = run_block(postofdm.demapper([-1, 1]), [[np.nan, np.inf, 1 + 0j]], "f")
    np.testing.assert_allclose(sink.data(), [0, 0, 4], atol=1e-5)
