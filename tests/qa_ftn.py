# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of FTN-OQAM and of its code, in flowgraphs."""

import numpy as np
import pytest
from coding_models import label_bits, marginals, noise, random_bits
from gnuradio import postofdm
from gnuradio.postofdm import kernel, pulses
from gnuradio.postofdm.bench.ftn import stock_decoder
from stream_runs import run_block, tag_places

PHYDYAS = pulses.phydyas(128)


def output(block, values, letter, chunk=4096):
    return np.array(run_block(block, [values], letter, chunk)[0].data())


@pytest.mark.parametrize("chunk", [300, 8192])
def test_modulator_and_matched_filter_equal_their_kernels(chunk):
    carriers, grid = range(-20, 31), np.zeros((70, 128), complex)
    grid[:, carriers] = noise(70 * 51, 1).reshape(70, 51)
    modulator = postofdm.ftn_modulator("phydyas", 128, 0.7, carriers)
    samples = output(modulator, grid[:, carriers].ravel(), "c", chunk)
    np.testing.assert_allclose(
        samples, kernel.ftn_modulator(PHYDYAS, 128, 0.7).modulate_rows(grid), atol=1e-4
    )
    cells = output(postofdm.ftn_matched_filter("phydyas", 128, 0.7, carriers), samples, "c", chunk)
    expected, _ = kernel.ftn_matched_filter(PHYDYAS, 128, 0.7).demodulate_rows(samples)
    np.testing.assert_allclose(cells, expected[:, carriers].ravel(), atol=1e-5)


@pytest.mark.parametrize(("chunk", "data_bits"), [(7, 300), (4096, 300), (10**6, 70_000)])
def test_frames_of_any_length_cross_a_noisy_channel(chunk, data_bits):
    settings = {"data_bits": data_bits, "carriers": "-40..40", "sipc": "t"}
    bits = random_bits(5 * data_bits // 2)
    filled = np.pad(bits, (0, data_bits // 2))
    samples = output(postofdm.ftn_encoder("phydyas", 128, 0.8, 4, **settings), bits | 2, "c", chunk)
    codec = kernel.ftn_codec(PHYDYAS, 128, 0.8, 4, **settings | {"carriers": range(-40, 41)})
    np.testing.assert_allclose(
        samples, np.ravel([codec.encode(part) for part in filled.reshape(3, -1)]), atol=1e-4
    )
    decoder = postofdm.ftn_decoder("phydyas", 128, 0.8, 4, noise_var=1, **settings)
    assert np.array_equal(output(decoder, samples + noise(len(samples), 1), "b", chunk), filled)


def test_decoder_takes_settings_and_survives_rubbish():
    codec, bits = kernel.ftn_codec(PHYDYAS, 128, 0.7, 4), random_bits(7678)
    samples = np.r_[np.full(codec.samples, np.nan), codec.encode(bits)]
    decoder = postofdm.ftn_decoder(PHYDYAS, 128, 0.7, 4, noise_var=1e6, iterations=1)
    decoder.set_noise_var(0.5)
    decoder.set_iterations(9)
    for setter in (decoder.set_noise_var, decoder.set_iterations):
        with pytest.raises(ValueError, match="is -1"):
            setter(-1)
    (sink,) = run_block(decoder, [samples], "b", tagged=[5, codec.samples - 1, codec.samples])
    assert np.array_equal(sink.data()[7678:], bits)
    assert 1 < decoder.iterations_run() < 9
    assert [offset for _, offset in tag_places(sink)] == [0, 0, 7678]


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
