# SPDX-License-Identifier: GPL-3.0-or-later
import broadcast_models as models
import numpy as np
import pytest
from coding_models import random_bits
from gnuradio.postofdm import kernel

CODES = [
    (standard, length, rate)
    for standard in ("atsc3", "dvbt2")
    for length in (16200, 64800)
    for rate in kernel.ldpc_code.rates(standard, length)
]


def received(codeword, esn0_db, seed=0):
    """The LLRs of QPSK on white noise."""
    mean = 2 * 10 ** (esn0_db / 10)
    return np.random.default_rng(seed).normal(mean * (2.0 * codeword - 1), np.sqrt(2 * mean))


def easy_level_db(code):
    rate = code.data_bits / code.length
    return 10 * np.log10(4**rate - 1) + 3 + (rate > 0.8)


def test_there_are_24_and_14_codes():
    assert [standard for standard, *_ in CODES] == ["atsc3"] * 24 + ["dvbt2"] * 14


@pytest.mark.parametrize("name", CODES, ids=str)
def test_a_codeword_meets_its_checks_and_decodes(name):
    code, checks = kernel.ldpc_code(*name), models.parity_checks(*name)
    bits = random_bits(code.data_bits)
    codeword = code.encode(bits)
    assert (codeword[: len(bits)] == bits).all()
    assert not (checks @ codeword % 2).any()
    assert code.edges == checks.nnz
    llr = received(codeword, easy_level_db(code))
    frame = code.decode_soft(llr)
    assert ((llr > 0) != codeword).mean() > 0.003
    assert frame.success and frame.iterations < 20
    assert (frame.bits == bits).all()


# Type A; exact and abridged checks; and layers that meet a group twice.
@pytest.mark.parametrize("rate", ["2/15", "5/15", "6/15", "13/15"])
def test_soft_output_follows_belief_propagation(rate):
    code = kernel.ldpc_code("atsc3", 16200, rate)
    llr = received(code.encode(random_bits(code.data_bits)), easy_level_db(code) - 2)
    added = code.decode_soft(llr, 2).llr - llr
    expected = models.sum_product(models.parity_checks("atsc3", 16200, rate), llr, 2) - llr
    assert np.std(added - expected) < 0.2 * np.std(expected)


@pytest.mark.parametrize("rate", ["4/15", "10/15"])
def test_the_accumulator_does_not_wrap_around(rate):
    code = kernel.ldpc_code("atsc3", 16200, rate)
    for seed in range(8):
        codeword = code.encode(random_bits(code.data_bits, seed))
        llr = 2.0 * codeword - 1
        # Only check 0 can tell the first parity bit, once the second is lost too.
        second = code.data_bits + (360 if rate == "4/15" else 1)
        llr[[code.data_bits, second]] = 0
        frame = code.decode_soft(8 * llr, 1)
        assert frame.success
        assert frame.llr[code.data_bits] * (2.0 * codeword[code.data_bits] - 1) > 3


@pytest.mark.parametrize("level", [20, 1e4, 1e38, np.inf])
def test_large_llrs_do_not_wrap_and_wrong_ones_are_overruled(level):
    code = kernel.ldpc_code("atsc3", 16200, "8/15")
    bits = random_bits(code.data_bits)
    llr = level * (2.0 * code.encode(bits) - 1)
    llr[::97] *= -1
    llr[5::50] = np.nan
    frame = code.decode_soft(llr)
    assert frame.success and (frame.bits == bits).all() and np.isfinite(frame.llr).all()


@pytest.mark.parametrize(
    "llr", [np.zeros(16200), np.full(16200, np.nan), received(np.arange(16200) % 2, 3)]
)
def test_what_is_no_codeword_fails_and_leaves_no_trace(llr):
    code = kernel.ldpc_code("dvbt2", 16200, "3/4")
    good = received(code.encode(random_bits(code.data_bits)), 5)
    before, failed, after = (code.decode_soft(values, 12) for values in (good, llr, good))
    assert (failed.success, failed.iterations) == (False, 12)
    assert before.success and (before.llr == after.llr).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: kernel.ldpc_code("dvbs2", 16200, "1/2"), "standard is 'dvbs2'"),
        (lambda _: kernel.ldpc_code("atsc3", 1000, "2/15"), "length is 1000"),
        (
            lambda _: kernel.ldpc_code("dvbt2", 64800, "1/3"),
            "rate is '1/3', but must be one of 1/2",
        ),
        (lambda code: code.encode([0, 1]), "number of bits is 2, but must be 2160"),
        (lambda code: code.decode(np.zeros(5)), "number of LLRs is 5, but must be 16200"),
        (lambda code: code.decode(np.zeros(16200), 0), "iterations is 0"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(kernel.ldpc_code("atsc3", 16200, "2/15"))
