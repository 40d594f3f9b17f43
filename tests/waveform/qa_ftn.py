# SPDX-License-Identifier: GPL-3.0-or-later
"""ftn_modulator, ftn_matched_filter, ftn_encoder and ftn_decoder in flowgraphs."""

import numpy as np
import pytest
from coding_models import noise, random_bits
from gnuradio import postofdm
from gnuradio.postofdm import kernel, pulses
from stream_runs import output, run_block, tag_places

PHYDYAS = pulses.phydyas(128)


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
