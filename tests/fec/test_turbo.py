# SPDX-License-Identifier: GPL-3.0-or-later
"""The turbo codes against numpy models."""

import numpy as np
import pytest
import turbo_models
from gnuradio.postofdm import kernel
from gnuradio.postofdm.reproduce.turbo import frame_error_rate, noisy_frames

TWO_THIRDS = "01111110", "11000001"


def arp(size, period, shifts):
    return (period * np.arange(size) + np.resize(shifts, size)) % size


@pytest.mark.parametrize("size", [8, 9, 10, 11, 12, 13, 48, 1000])
def test_the_tail_biting_encoder_follows_its_equations(size):
    rng = np.random.default_rng(size)
    settings = rng.permutation(size), [1, 0, 1], [1, 1, 0, 1]
    for bits in rng.integers(2, size=(8, size)):
        expected = turbo_models.tail_biting(bits, *settings)
        np.testing.assert_array_equal(kernel.turbo_code(*settings).encode(bits), expected)


def test_a_known_codeword():
    code = kernel.turbo_code(arp(48, 13, [0, 39, 12, 30, 29, 26, 44, 20]), *TWO_THIRDS)
    coded = code.encode(np.unpackbits(np.frombuffer(b"turbo!", np.uint8)))
    assert np.packbits(coded).tobytes().hex() == "ebae71dd0efa3a7d6a"


def test_every_size_of_lte_is_matched_and_decoded():
    rng, sizes = np.random.default_rng(1), kernel.lte_turbo_code.sizes()
    assert (len(sizes), sizes[0], sizes[-1]) == (188, 40, 6144)
    for number, size in enumerate(sizes):
        length, rv = int(size * rng.uniform(2.5, 4)), number % 4
        code, bits = kernel.lte_turbo_code(size, length, rv), rng.integers(2, size=size)
        assert sorted(code.permutation) == list(range(size))
        coded = code.encode(bits)
        if number % 9 == 0:
            np.testing.assert_array_equal(
                coded, turbo_models.lte(bits, code.permutation, length, rv)
            )
        np.testing.assert_array_equal(code.decode(rng.normal(8.0 * coded - 4, 2.8)), bits)
    assert kernel.lte_turbo_code(40, 132).permutation[:4] == [0, 13, 6, 19]


@pytest.mark.parametrize("method", ["max-log", "log-map"])
@pytest.mark.parametrize("size", [100, 250])
def test_the_decoder_decides_as_one_without_windows_and_rounding(size, method):
    permutation = np.random.default_rng(1).permutation(size)
    code = kernel.turbo_code(permutation, "1", "1")
    bits, llr = map(np.array, zip(*noisy_frames(code, 1, 100), strict=True))
    expected = turbo_models.decode(llr, permutation, 2, method)
    ours = np.array([code.decode(frame, 2, method, early_stop=False) for frame in llr])
    assert np.mean(expected != bits) > 0.005
    assert np.mean(ours != expected) < 0.25 * np.mean(expected != bits)


def test_a_punctured_code_reaches_its_waterfall():
    code = kernel.turbo_code(arp(1504, 651, [0, 89, 528, 852, 1501, 1396, 688, 490]), *TWO_THIRDS)
    assert code.coded_bits == 2256
    assert frame_error_rate(code, 2.5, 1500) <= 5e-3
    assert frame_error_rate(code, 1.9, 300, method="log-map") < frame_error_rate(code, 1.9, 300)


def test_redundancy_versions_decode_together_where_neither_does_alone():
    codes = [kernel.lte_turbo_code(1056, 1300, rv) for rv in (0, 2)]
    rng = np.random.default_rng(1)
    bits = rng.integers(2, size=1056)
    llr = [rng.normal(6.0 * code.encode(bits) - 3, 6**0.5) for code in codes]
    assert all(np.any(code.decode(x) != bits) for code, x in zip(codes, llr, strict=True))
    both = sum(code.to_mother(x) for code, x in zip(codes, llr, strict=True))
    np.testing.assert_array_equal(codes[1].decode_mother(both), bits)


def test_it_stops_early_only_when_it_is_sure_and_keeps_nothing_of_a_frame():
    code = kernel.lte_turbo_code(512, 1548)
    ((bits, llr),) = noisy_frames(code, 3, 1)
    ((_, hopeless),) = noisy_frames(code, -3, 1)
    first_guess = code.decode(hopeless)
    for scale in (1, 1e30):
        np.testing.assert_array_equal(code.decode(scale * llr), bits)
        assert code.iterations_run < 6
    np.testing.assert_array_equal(code.decode(hopeless), first_guess)
    assert code.iterations_run == 8
    wild = np.where(code.encode(bits), np.inf, -np.inf)
    wild[::3] = np.nan
    np.testing.assert_array_equal(code.decode(wild, 20, early_stop=False), bits)
    assert code.iterations_run == 20


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: kernel.turbo_code(range(14), "1", "1"), "multiple of 7"),
        (lambda: kernel.turbo_code([0] * 8, "1", "1"), "only once"),
        (lambda: kernel.turbo_code(range(1, 9), "1", "1"), "from 0 to 7"),
        (lambda: kernel.turbo_code(np.arange(8) + 0.5, "1", "1"), "a place in it"),
        (lambda: kernel.turbo_code(range(8), "12", "1"), "data_mask is 12"),
        (lambda: kernel.turbo_code(range(8), "1", ""), "length of parity_mask"),
        (lambda: kernel.turbo_code(range(8), "10", "0"), "at least that of the data"),
        (lambda: kernel.lte_turbo_code(1000, 3000), "992 or 1008"),
        (lambda: kernel.lte_turbo_code(40, 100, 4), "rv is 4"),
        (lambda: kernel.lte_turbo_code(40, 100).decode(np.zeros(99)), "100"),
        (lambda: kernel.lte_turbo_code(40, 100).decode(np.zeros(100), 0), "iterations is 0"),
    ],
)
def test_bad_input_is_explained(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
