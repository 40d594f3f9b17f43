# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernels that make interference, and their keys in a channel's description."""

import numpy as np
import pytest
from channel_signals import error_db, in_pieces, white
from gnuradio.postofdm import kernel
from gnuradio.postofdm.channels import Channel, by_name
from scipy.signal import welch

RATE = 7.68e6


@pytest.mark.parametrize("drift", [0, 3e-9, -1e-6])
def test_tones_follow_their_equation(drift):
    frequencies, powers, times = [0.013, -0.31, 0.5], [1, 0.01, 4], np.arange(100_000)
    samples = white(len(times))
    added = kernel.tone_interferer(frequencies, powers, 1, drift=drift).apply(samples) - samples
    waves = np.exp(2j * np.pi * (np.outer(times, frequencies) + drift * times[:, None] ** 2 / 2))
    amplitudes = np.linalg.lstsq(waves, added, rcond=None)[0]
    assert abs(amplitudes) ** 2 == pytest.approx(powers, rel=1e-4)
    assert error_db(added, waves @ amplitudes) < -100


def test_a_modulated_tone_fills_its_band_with_its_power():
    added = kernel.tone_interferer([0.1], [2], 1, bandwidth=0.01).apply(np.zeros(2_000_000))
    assert np.mean(abs(added) ** 2) == pytest.approx(2, rel=0.03)
    frequencies, density = welch(added, nperseg=8192, return_onesided=False, detrend=False)
    distance = abs(frequencies - 0.1)
    np.testing.assert_allclose(density[distance < 0.003], 2 / 0.01, rtol=0.3)
    assert density[distance > 0.008].max() < 1e-5 * density.max()


def test_each_draw_spreads_a_tone_evenly():
    tone = kernel.tone_interferer([0.1], [1], spread=0.2)
    found = []
    for seed in range(2000):
        tone.reset(seed)
        first, second = tone.apply(np.zeros(2))
        found.append(np.angle(second / first) / (2 * np.pi))
    assert np.quantile(found, [0, 0.25, 0.5, 1]) == pytest.approx([-0.1, 0, 0.1, 0.3], abs=0.015)


def test_each_interval_has_one_pulse_anywhere():
    added = kernel.impulse_noise(3, 40, 500, 1).apply(np.zeros(1_000_000)).reshape(-1, 500)
    starts = np.argmax(added != 0, axis=1)
    since = np.arange(500) - starts[:, None]
    assert np.array_equal(added != 0, (since >= 0) & (since < 40))
    assert np.quantile(starts, [0, 0.5, 1]) == pytest.approx([0, 230, 460], abs=15)
    assert np.mean(abs(added[added != 0]) ** 2) == pytest.approx(3, rel=0.02)


def test_the_gain_steps_once_in_each_interval():
    samples = white(300_000)
    gains_db = 20 * np.log10(abs(kernel.gain_steps(6, 1000, 1).apply(samples) / samples))
    np.testing.assert_allclose(abs(gains_db), 3, atol=1e-4)
    steps = 1 + np.flatnonzero(np.diff(gains_db > 0))
    assert np.array_equal(steps // 1000, np.arange(300))
    assert np.std(steps % 1000) == pytest.approx(1000 / 12**0.5, rel=0.1)


@pytest.mark.parametrize(
    "make",
    [
        lambda: kernel.tone_interferer([0.1, 0], [1, 2], 1, bandwidth=0.02, drift=1e-7, spread=0.1),
        lambda: kernel.impulse_noise(1, 300, 700, 1),
        lambda: kernel.gain_steps(6, 50, 1),
    ],
)
def test_cutting_the_input_changes_nothing_and_a_reset_starts_again(make):
    samples, source = white(20_000), make()
    whole = source.apply(samples)
    assert np.array_equal(in_pieces(make().apply, samples), whole)
    source.reset(2)
    assert not np.array_equal(source.apply(samples), whole)
    source.reset(1)
    assert np.array_equal(source.apply(samples), whole)


def spectrum_db(signal_power=0.04, **settings):
    """Of silence through the channel, over the signal's power. Bin k is at k kHz."""
    heard = by_name("awgn", **settings).chain(RATE, signal_power).run(np.zeros(7680), 1)
    return 10 * np.log10(abs(np.fft.fft(heard) / 7680) ** 2 / signal_power + 1e-30)


def test_tones_have_their_levels_in_db_and_their_frequencies_in_hertz():
    apart = spectrum_db(tone_db=[10, -3], tone_frequency=["500k", -1e6])
    assert apart[[500, -1000]] == pytest.approx([10, -3], abs=0.01)
    alike = spectrum_db(2, tone_db=-3, tone_frequency=[5e3, 7e3])
    assert alike[[5, 7]] == pytest.approx([-3, -3], abs=0.01)


def test_a_carrier_offset_moves_the_leak_but_not_the_receivers_dc():
    found = spectrum_db(carrier_leak_db=-13, dc_offset_db=-20, carrier_offset=50e3)
    assert found[[50, 0]] == pytest.approx([-13, -20], abs=0.01)


def test_pulses_and_steps_keep_their_times_in_seconds():
    pulses = by_name("awgn", impulse_db=14, impulse_length="50us", impulse_rate=1000)
    heard = pulses.chain(1e6, 0.04).run(np.zeros(1_000_000), 1)
    assert np.count_nonzero(heard) == 50 * 1000
    assert np.mean(abs(heard[heard != 0]) ** 2) == pytest.approx(0.04 * 10**1.4, rel=0.02)
    gains = by_name("awgn", gain_step_db=6).chain(1e6).run(np.ones(1_000_000), 1)
    assert np.count_nonzero(np.diff(gains)) == 200


def test_a_description_survives_its_dictionary():
    channel = by_name("eva", tone_db=[1, 2], impulse_db=3, carrier_leak_db=-9, gain_step_db=2)
    assert Channel.from_dict(channel.to_dict()) == channel
    assert hash(channel) == hash(Channel.from_dict(channel.to_dict()))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"tone_frequency": 1e3}, "tone_frequency does not apply without tone_db"),
        ({"gain_step_rate": 5}, "gain_step_rate does not apply without gain_step_db"),
        ({"tone_db": [1, 2], "tone_frequency": [1, 2, 3]}, "one for each frequency"),
        ({"tone_db": []}, "1 to 256 numbers"),
        ({"tone_db": [1, "loud"]}, "1 to 256 numbers"),
        ({"tone_db": 0, "tone_frequency": 4e6}, "within half the sample rate"),
        ({"impulse_db": 0, "impulse_length": 0.01}, "do not fit into a second"),
    ],
)
def test_a_wrong_setting_is_named(settings, message):
    with pytest.raises(ValueError, match=message):
        by_name("awgn", **settings).chain(RATE, 1)


@pytest.mark.parametrize("key", ["tone_db", "impulse_db", "carrier_leak_db"])
def test_a_level_needs_the_signals_power(key):
    with pytest.raises(ValueError, match="signal_power is missing"):
        by_name("awgn", **{key: 0}).chain(RATE)
