# SPDX-License-Identifier: GPL-3.0-or-later
import ftn_models as models
import numpy as np
import pytest
from coding_models import random_bits
from gnuradio.postofdm import kernel

CODES = ["1,5/7", "1,2/3", "1,15/13", "1,35/23", "1,171/133", "1,5/7,3/7", "1,15/13,17/13,11/13"]


def noisy_llr(coded, sigma, seed=0):
    return (
        2 / sigma**2 * (2.0 * coded - 1 + np.random.default_rng(seed).normal(0, sigma, len(coded)))
    )


@pytest.mark.parametrize("generators", [*CODES, "1,753/561"])
def test_codewords_follow_the_polynomials(generators):
    code, bits = kernel.rsc_code(generators), random_bits(200)
    coded = code.encode(bits)
    assert np.array_equal(coded, models.rsc_encode(bits, generators))
    assert len(coded) == code.coded_bits(200) == (200 + code.memory) * code.outputs
    assert np.array_equal(code.decode(noisy_llr(coded, 0.3)), bits)


@pytest.mark.parametrize("method", ["log-map", "max-log"])
@pytest.mark.parametrize("generators", CODES)
def test_decoder_equals_brute_force_on_short_blocks(generators, method):
    code = kernel.rsc_code(generators, method)
    for length, sigma in [(6, 2), (7, 0.8), (8, 0.3)]:
        llr = noisy_llr(code.encode(random_bits(length)), sigma, length)
        expected = models.brute_force_posterior(llr, length, generators, method)
        # Some bits of a tail are zero in every codeword.
        for found in (code.posterior(llr), code.extrinsic(llr) + llr):
            np.testing.assert_allclose(found.clip(-1e6), expected.clip(-1e6), 1e-5, 5e-4)
        assert np.array_equal(code.decode(llr), expected[:: code.outputs][:length] > 0)


@pytest.mark.parametrize("length", [1, 14, 15, 100, 1001, 8191])
def test_cutting_a_long_block_into_stretches_loses_nothing(length):
    code = kernel.rsc_code()
    llr = noisy_llr(code.encode(random_bits(length)), 0.9)
    expected = models.four_state_posterior(llr)
    possible = np.abs(expected) < 1e6
    np.testing.assert_allclose(code.posterior(llr)[possible], expected[possible], atol=1e-3)


@pytest.mark.parametrize("method", ["log-map", "max-log"])
@pytest.mark.parametrize("scale", [1, 1e4, 1e35])
def test_decoder_takes_erasures_certainties_and_any_snr(scale, method):
    code, bits = kernel.rsc_code(method=method), random_bits(3000)
    coded = code.encode(bits)
    llr = scale * noisy_llr(coded, 0.3)
    llr[::17] = np.nan
    llr[5::13] = np.where(coded[5::13], np.inf, -np.inf)
    assert np.isfinite(code.extrinsic(llr)).all()
    assert np.array_equal(code.decode(llr), bits)


def test_generators_may_be_written_as_in_print():
    bits = random_bits(20)
    assert np.array_equal(kernel.rsc_code("(1, 5/7)").encode(bits), kernel.rsc_code().encode(bits))


@pytest.mark.parametrize(
    ("generators", "message"),
    [
        *(
            (text, "like '1,5/7'")
            for text in ("", "1", "5/7", "1,5", "1,9/7", "1,5/7,3/5", "1,0/7")
        ),
        ("1,1/1", "denominator from 2 to 777"),
        ("1,5/-7", "denominator from 2 to 777"),
        ("1,15/7", "longer than the denominator"),
        ("1,3/5", "common factor"),
    ],
)
def test_bad_generators_are_explained(generators, message):
    with pytest.raises(ValueError, match=message):
        kernel.rsc_code(generators)


def test_other_bad_input_is_named():
    with pytest.raises(ValueError, match="method is 'lut'"):
        kernel.rsc_code(method="lut")
    with pytest.raises(ValueError, match="number of LLRs is 7"):
        kernel.rsc_code().decode(np.ones(7))
    with pytest.raises(ValueError, match="number of bits is 0"):
        kernel.rsc_code().encode([])
