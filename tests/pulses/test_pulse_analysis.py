# SPDX-License-Identifier: GPL-3.0-or-later
"""The measures of pulse pairs, against sums taken cell by cell."""

import numpy as np
import pulse_models as model
import pytest
from gnuradio.postofdm import channels, kernel, pulses
from gnuradio.postofdm.channels import Scattering
from gnuradio.postofdm.pulses import analysis
from waveform_models import random_cells, turn

DELAYS, POWERS, DOPPLER = [0, 2, 13], [0.5, 0.3, 0.2], 0.01
CHANNEL = Scattering(DELAYS, [5, 3, 2], DOPPLER)
PATHS = [(d, p, model.jakes(DOPPLER)) for d, p in zip(DELAYS, POWERS, strict=True)]


@pytest.fixture(params=[(30, 30, 2), (10, 33, -9), (41, 9, 15), (6, 6, 0)], ids=str)
def pair(request):
    return model.random_pair(np.random.default_rng(1), 8, 11, *request.param)


@pytest.mark.parametrize("snr_db", [np.inf, 3])
def test_the_sinr_is_the_sum_over_all_cells(pair, snr_db):
    assert analysis.sinr_db(pair, CHANNEL, snr_db) == pytest.approx(
        model.sinr_db(pair, PATHS, snr_db)
    )


def test_with_a_flat_spectrum_a_direct_ray_and_errors(pair):
    channel = Scattering([1, 4], [3, 1], DOPPLER, "flat", [2], -0.4)

    def flat(lags):
        return np.sinc(2 * DOPPLER * lags) * turn(0.003 * lags)

    paths = [(-1, 0.25, flat), (2, 0.25, flat), (-1, 0.5, lambda lags: turn(-0.001 * lags))]
    ours = analysis.sinr_db(pair, channel, timing_error=2, frequency_error=0.003)
    assert ours == pytest.approx(model.sinr_db(pair, paths))


@pytest.mark.parametrize("hop", [8, 10, 19])
@pytest.mark.parametrize("make", [pulses.cp_ofdm, pulses.zp_ofdm])
def test_the_closed_form_holds_for_both_rectangles(make, hop):
    expected = model.sinr_db(make(8, hop), PATHS, 20)
    assert analysis.ofdm_sinr_db(8, hop, CHANNEL, 20) == pytest.approx(expected)


def test_a_delay_between_samples_is_as_in_the_emulator():
    pair, channel = pulses.drrc(64, 68), Scattering([0.5], [1], 1e-4)
    shared = analysis.sinr_db(pair, Scattering([0, 1], [1, 1], 1e-4))
    measured = analysis.measure_sir_db(pair, channel, 600)
    assert analysis.sinr_db(pair, channel) == pytest.approx(measured, abs=0.5)
    assert measured > shared + 2


def test_timing_finds_the_best_window():
    pair, channel = pulses.cp_ofdm(32, 36), Scattering([9, 11, 18], [1, 3, 1], 1e-3)
    best = max(analysis.sinr_db(pair, channel, timing_error=late) for late in range(25))
    assert analysis.sinr_db(analysis.well_timed(pair, channel), channel) == pytest.approx(best)


def test_the_ambiguity_function(pair):
    taps = np.arange(len(pair.rx))
    sent = model.at(pair.tx, taps + pair.rx_offset - 3)
    expected = pair.rx @ (sent * turn(-0.07 * taps))
    expected /= np.linalg.norm(pair.tx) * np.linalg.norm(pair.rx)
    values = analysis.ambiguity(pair, [3, 500], [0, -0.07])
    assert values[:, 1] == pytest.approx([expected, 0])


def test_localisation_is_one_for_a_binomial_and_as_published_for_a_rectangle():
    assert analysis.localisation([1, 4, 6, 4, 1]) == pytest.approx(1)
    assert analysis.localisation(np.ones(128)) == pytest.approx(0.1088864, abs=1e-7)


def test_spectrum_and_leakage_are_those_of_the_modulators_signal():
    pair, rng = pulses.drrc(128, 140), np.random.default_rng(2)
    grid = np.zeros((400, 128), complex)
    grid[:, -59:] = random_cells(rng, 400, 59)
    samples = kernel.pulse_shaped_modulator(pair).modulate(grid).astype(complex)
    density, place = np.abs(np.fft.fft(samples)) ** 2, np.fft.fftfreq(len(samples), 1 / 128)
    measured = density[abs(place - 5.5) < 0.5].mean() / density[abs(place + 30) < 20].mean()
    frequencies, levels = analysis.spectrum_db(pair, range(-59, 0))
    predicted = np.mean(10 ** (levels[(frequencies >= 5) & (frequencies < 6)] / 10))
    assert 10 * np.log10(predicted / measured) == pytest.approx(0, abs=0.5)
    assert analysis.leakage_db(pair, 6) == pytest.approx(10 * np.log10(measured), abs=0.7)


def test_the_reconstruction_error_sees_one_wrong_tap():
    good = pulses.cf2n(16, 20)
    assert analysis.reconstruction_error(good) < 1e-15
    assert analysis.reconstruction_error(pulses.cp_ofdm(16, 20)) == 0
    good.tx[30] += 1e-3
    assert 1e-4 < analysis.reconstruction_error(good) < 2e-3


def test_scattering_is_that_of_the_emulated_channel():
    channel = channels.by_name("tdl-d", delay_spread=1e-6, doppler=900, doppler_spectrum="flat")
    ours, signal = Scattering.of(channel, 1e6), random_cells(np.random.default_rng(3), 500)
    expected = channel.propagation.fading(1e6, seed=7).apply(signal)
    assert ours.fading(seed=7).apply(signal) == pytest.approx(expected, abs=1e-6)
    spreads = Scattering.of("exponential", 1e6, delay_spread=5e-6, doppler=100).scaled(2, 3)
    assert spreads.delay_spread == pytest.approx(10, rel=0.01)
    assert spreads.doppler_spread == pytest.approx(3e-4 / np.sqrt(2))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1], [1], 0), "powers has 1 values, but delays has 2"),
        (([0, 1], [0, -3], 0), "powers has -3, but each must be linear"),
        (([0], [0], 0), "powers are all 0"),
        (([-1], [1], 0), "delays has -1"),
        (([np.nan], [1], 0), "delays has nan"),
        (([], [], 0), "delays has 0 values"),
        (([0], [1], 300), "doppler is 300, but must be 0 to 0.5 cycles per sample"),
    ],
)
def test_a_wrong_channel_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        Scattering(*arguments)
