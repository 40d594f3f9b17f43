# SPDX-License-Identifier: GPL-3.0-or-later
import coding_models as models
import numpy as np
import pytest
from gnuradio.postofdm import constellations, kernel

RATES = list(models.PUNCTURING)


def noisy_llr(coded, sigma, seed):
    return 2.0 * coded - 1 + np.random.default_rng(seed).normal(0, sigma, coded.size)


def best_metric(llr, steps, rate):
    """The largest correlation of any codeword with the LLRs, by a plain trellis search."""
    pairs = np.zeros(2 * steps)
    pairs[np.resize(models.PUNCTURING[rate], pairs.size) == 1] = llr
    registers = np.arange(128)
    outputs = np.array([[(r & g).bit_count() % 2 for g in (0o133, 0o171)] for r in range(128)])
    metrics = np.r_[0, np.full(63, -np.inf)]
    for pair in pairs.reshape(-1, 2):
        metrics = (metrics[registers % 64] + outputs @ pair).reshape(64, 2).max(1)
    return metrics[0]


@pytest.mark.parametrize("rate", RATES)
def test_every_short_length_encodes_as_the_model_and_decodes(rate):
    code = kernel.convolutional_code(rate)
    for length in [*range(1, 110), 1000]:
        bits = models.random_bits(length, length)
        coded = code.encode(bits)
        assert np.array_equal(coded, models.convolve(bits, rate))
        assert code.coded_bits(length) == coded.size
        assert np.array_equal(code.decode(2.0 * coded - 1), bits)


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("length", [5, 91, 700])
def test_decoder_finds_the_most_likely_codeword(rate, length):
    code = kernel.convolutional_code(rate)
    llr = noisy_llr(code.encode(models.random_bits(length)), 1.5, length)
    found = models.convolve(code.decode(llr), rate) @ llr
    assert found == pytest.approx(best_metric(llr, length + 6, rate), abs=5e-3)


@pytest.mark.parametrize("scale", [1e-35, 1, 1e35])
def test_decoder_takes_any_scale_with_erasures_and_certainties(scale):
    code, bits = kernel.convolutional_code(), models.random_bits(3000)
    coded = code.encode(bits)
    llr = scale * noisy_llr(coded, 0.45, 1)
    llr[::17] = np.nan
    llr[5::13] = np.where(coded[5::13], np.inf, -np.inf)
    assert np.array_equal(code.decode(llr), bits)


@pytest.mark.parametrize(
    ("cells", "width"),
    [(1, 1), (7, 8), (100, 2), (101, 3), (102, 4), (577, 6), (999, 5), (300, 7), (20403, 2)],
)
def test_interleaver_follows_its_definition(cells, width):
    interleaver = kernel.zigzag_interleaver(cells, width)
    places = models.interleaver_places(cells, width)
    assert np.array_equal(interleaver.deinterleave(np.arange(cells * width)), places)
    bits = models.random_bits(cells * width)
    assert np.array_equal(interleaver.interleave(bits)[places], bits)


@pytest.mark.parametrize("seed", [(), (1,)])
def test_scrambler_follows_its_recurrence(seed):
    scrambler, sequence = kernel.scrambler(*seed), models.scrambling(1003, *seed)
    bits = models.random_bits(1003)
    assert np.array_equal(scrambler.scramble(bits), bits ^ sequence)
    assert np.array_equal(scrambler.descramble(bits + 1.0), (bits + 1.0) * (1 - 2 * sequence))


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("name", constellations.names())
def test_chain_equals_the_model_and_decodes_at_high_snr(name, rate):
    bicm = kernel.convolutional_bicm(name, rate)
    # The buffers are made for the longest so far, so these lie at, under and just over that.
    for length in (1, 2, 3, 100, 99, 101):
        data = np.random.default_rng(length).bytes(length)
        cells = bicm.encode(data)
        np.testing.assert_allclose(cells, models.bicm_cells(data, name, rate), atol=1e-6)
        for noise_var in (1e-4, 1e-8, 0):
            received = cells + models.noise(cells.size, noise_var)
            assert bicm.decode(received, noise_var, length) == data


def test_the_manuals_test_vector():
    coded = kernel.convolutional_code("3/4").encode(np.unpackbits(np.uint8(0xC5)))
    assert "".join(map(str, coded)) == "1110001100101101101"
    cells = kernel.convolutional_bicm("16qam", "3/4").encode(b"\xc5")
    np.testing.assert_allclose(cells, constellations.qam(16)[[12, 15, 11, 1, 6]], atol=1e-6)


@pytest.mark.parametrize("name", constellations.names()[1:])
def test_chain_decodes_as_its_parts_do_in_heavy_noise(name):
    bicm, width = kernel.convolutional_bicm(name), models.BITS_PER_CELL[name]
    data = np.random.default_rng(1).bytes(60)
    cells = bicm.encode(data)
    noise_var = np.linspace(2, 6, cells.size) * width / 2**width
    received = cells + models.noise(cells.size, 1) * np.sqrt(noise_var)
    llr = models.llr(models.points(name), received, noise_var, method="max-log").ravel()
    llr = (llr * (1 - 2 * models.scrambling(llr.size)))[
        models.interleaver_places(cells.size, width)
    ]
    expected = np.packbits(kernel.convolutional_code().decode(llr[:972])).tobytes()
    assert expected != data
    assert bicm.decode(received, noise_var, 60) == expected


@pytest.mark.parametrize("name", ["bpsk", "16qam"])
def test_chain_treats_unusable_cells_as_erasures(name):
    bicm, data = kernel.convolutional_bicm(name), bytes(range(200))
    cells = bicm.encode(data)
    noise_var = np.full(cells.size, 0.01)
    cells[:20] = np.nan
    cells[20:50] *= -100
    noise_var[20:50] = np.resize([np.inf, np.nan, -1], 30)
    assert bicm.decode(cells, noise_var, 200) == data


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kernel.convolutional_code("5/6"), "rate is '5/6'"),
        (lambda: kernel.convolutional_code().encode([]), "number of bits is 0"),
        (lambda: kernel.convolutional_code().decode(np.ones(15)), "number of LLRs is 15"),
        (lambda: kernel.zigzag_interleaver(4, 9), "bits_per_cell is 9"),
        (lambda: kernel.zigzag_interleaver(4, 2).deinterleave(np.ones(7)), "shape of llr"),
        (lambda: kernel.scrambler(0), "seed is 0"),
        (lambda: kernel.convolutional_bicm().encode(b""), "payload_bytes is 0"),
        (lambda: kernel.convolutional_bicm().encode(bytes(2**20 + 1)), "is 1048577"),
        (lambda: kernel.convolutional_bicm().decode([1], 1, 1), "number of cells is 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
