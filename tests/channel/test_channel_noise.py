# SPDX-License-Identifier: GPL-3.0-or-later
"""The Gaussian source, and the two channels that use it sample by sample."""

import numpy as np
import pytest
from channel_signals import in_pieces, white
from gnuradio.postofdm import kernel
from scipy import stats

NOISE_STREAM = 1 << 56
CELL_GAIN_STREAM = 4 << 56


def threefry(key, counter):
    mask = 2**32 - 1
    keys = [key & mask, key >> 32, (key & mask) ^ (key >> 32) ^ 0x1BD11BDA]
    a, b = (counter + keys[0]) & mask, ((counter >> 32) + keys[1]) & mask
    for step in range(20):
        turn = (13, 15, 26, 6, 17, 29, 16, 24)[step % 8]
        a = (a + b) & mask
        b = ((b << turn | b >> 32 - turn) & mask) ^ a
        if step % 4 == 3:
            group = step // 4 + 1
            a, b = (a + keys[group % 3]) & mask, (b + keys[(group + 1) % 3] + group) & mask
    return a, b


def splitmix(value):
    value = (value + 0x9E3779B97F4A7C15) % 2**64
    value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
    return value ^ value >> 31


def gaussians(seed, stream, indices):
    a, b = np.array([threefry(splitmix(splitmix(seed) ^ stream), n) for n in indices]).T
    uniform = (a * 256 + b % 256 + 0.5) / 2**40
    return np.sqrt(-np.log(uniform)) * np.exp(2j * np.pi * (b // 256) / 2**24)


def test_the_model_gives_threefry_s_known_answer():
    assert threefry(0, 0) == (0x6B200159, 0x99BA4EFE)


@pytest.mark.parametrize("seed", [0, 2**64 - 1])
def test_noise_equals_the_model(seed):
    samples = white(600)
    wanted = samples + 0.5 * gaussians(seed, NOISE_STREAM, range(600))
    np.testing.assert_allclose(kernel.awgn_channel(0.25, seed).apply(samples), wanted, atol=1e-5)


def test_the_counter_carries_past_32_bits():
    first = 2**32 - 21
    wanted = gaussians(3, CELL_GAIN_STREAM, range(first, first + 50))
    np.testing.assert_allclose(
        kernel.iid_rayleigh_channel(0, 3).gains(50, first), wanted, atol=1e-5
    )


def test_noise_is_white_circular_and_gaussian_in_its_tails():
    noise = kernel.awgn_channel(2, 1).apply(np.zeros(2**21, np.complex64))
    rails = noise.view(np.float32)
    for limit in (1, 2, 3, 4, 4.5):
        count = int(np.sum(abs(rails) > limit))
        assert stats.binomtest(count, rails.size, 2 * stats.norm.sf(limit)).pvalue > 1e-3
    assert abs(np.mean(noise**2)) < 0.01
    part = noise[: 2**18]
    assert abs(np.fft.ifft(abs(np.fft.fft(part)) ** 2)[1:]).max() / len(part) < 0.02


@pytest.mark.parametrize("erasures", [0, 0.15])
def test_iid_rayleigh(erasures):
    channel = kernel.iid_rayleigh_channel(erasures, 4)
    cells = white(200_000)
    found = channel.apply(cells)
    gains = channel.gains(len(cells))
    np.testing.assert_allclose(found, gains * cells, atol=1e-5)
    assert np.array_equal(channel.gains(10, 500), gains[500:510])
    assert np.mean(gains == 0) == pytest.approx(erasures, abs=0.003)
    assert stats.kstest(abs(gains[gains != 0]) ** 2 * (1 - erasures), "expon").pvalue > 0.01
    assert abs(np.mean(gains[1:] * gains[:-1].conj())) < 0.01
    noise = kernel.awgn_channel(1, 4).apply(np.zeros(len(cells)))
    assert abs(np.mean(gains * noise.conj())) < 0.01


@pytest.mark.parametrize("kind", [kernel.awgn_channel, kernel.iid_rayleigh_channel])
def test_cuts_change_no_bit_and_seeds_change_all(kind):
    channel, samples = kind(0.1, 5), white(5000)
    whole = channel.apply(samples)
    channel.reset(5)
    assert np.array_equal(in_pieces(channel.apply, samples), whole)
    channel.reset(6)
    assert np.mean(channel.apply(samples) == whole) < 0.02


def test_bad_parameters_are_named():
    with pytest.raises(ValueError, match="noise_var is -1"):
        kernel.awgn_channel(-1)
    with pytest.raises(ValueError, match="erasures is 15"):
        kernel.iid_rayleigh_channel(15)
