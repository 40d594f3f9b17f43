# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from channel_signals import error_db, in_pieces, tones, white
from gnuradio.postofdm.kernel import fading_channel
from scipy import signal, special, stats

DELAYS = [0, 0.384, 1.5, 3, 12.288, 38.4]
POWERS = [0.3, 0.2, 0.2, 0.1, 0.1, 0.1]


def independent_paths(count, doppler, seed=1, **options):
    return fading_channel(np.zeros(count), np.ones(count), doppler, seed, **options)


def autocorrelation(gains, lags):
    count = len(gains)
    sums = signal.fftconvolve(gains, gains[::-1].conj(), axes=0)[count - 1 :][:lags]
    return sums.mean(axis=1) / (count - np.arange(lags))


def j0_of_periods(periods):
    return special.j0(2 * np.pi * periods)


@pytest.mark.parametrize("doppler", [1 / 30.72e6, 300 / 7.68e6, 0.01, 0.1])
@pytest.mark.parametrize(
    ("spectrum", "theory"), [("jakes", j0_of_periods), ("flat", lambda x: np.sinc(2 * x))]
)
def test_autocorrelation_over_five_periods(doppler, spectrum, theory):
    periods = np.arange(20_000) / 10
    gains = independent_paths(32, doppler, doppler_spectrum=spectrum).path_gains(periods / doppler)
    assert abs(autocorrelation(gains, 51) - theory(periods[:51])).max() < 0.015


@pytest.fixture(scope="module")
def long_fade():
    """20,000 Doppler periods, as the samples themselves meet them."""
    return fading_channel([0], [1], 0.01, 7).apply(np.ones(2_000_000))


def test_the_applied_fading_follows_j0(long_fade):
    found = autocorrelation(long_fade[:, None], 501)
    assert abs(found - j0_of_periods(0.01 * np.arange(501))).max() < 0.03


def test_envelope_is_rayleigh_and_phase_uniform(long_fade):
    draws = long_fade[::37]
    assert stats.kstest(abs(draws), stats.rayleigh(scale=0.5**0.5).cdf).statistic < 0.01
    assert stats.kstest(np.angle(draws), stats.uniform(-np.pi, 2 * np.pi).cdf).statistic < 0.01


@pytest.mark.parametrize("level", [0.1, 0.3, 1, 1.5])
def test_level_crossing_rate(long_fade, level):
    below = abs(long_fade) < level
    rate = np.mean(below[:-1] & ~below[1:])
    assert rate == pytest.approx(np.sqrt(2 * np.pi) * 0.01 * level * np.exp(-(level**2)), rel=0.05)


def test_no_seams_and_no_period(long_fade):
    # A seam would spread power far beyond the Doppler band.
    frequencies, power = signal.welch(
        long_fade, window=("kaiser", 14), nperseg=16384, return_onesided=False, detrend=False
    )
    assert power[abs(frequencies) > 0.012].sum() < 1e-8 * power.sum()
    slow = long_fade[::25, None]
    assert abs(autocorrelation(slow, len(slow) // 2)[400:]).max() < 0.05


def test_paths_antennas_and_seeds_are_uncorrelated():
    powers = np.array([1, 0.5, 0.01])
    gains = [
        fading_channel([0, 1, 2], powers, 0.01, seed, tx_antennas=2, rx_antennas=2).path_gains(
            np.arange(40_000) * 40
        )
        for seed in (0, 1)
    ]
    columns = np.hstack([(g / np.sqrt(powers)).reshape(len(g), -1) for g in gains])
    assert abs(columns.conj().T @ columns / len(columns) - np.eye(24)).max() < 0.03


@pytest.mark.parametrize("doppler", [0, 1e-3])
def test_short_draws_are_stationary_from_sample_0(doppler):
    channel = independent_paths(8, doppler)
    times = np.array([0, 100, 383, 2000])
    draws = []
    for seed in range(9000):
        channel.reset(seed)
        draws.append(channel.path_gains(times))
    gains = np.hstack(draws)
    wanted = j0_of_periods(doppler * (times[:, None] - times))
    assert abs(gains @ gains.conj().T / gains.shape[1] - wanted).max() < 0.03
    assert stats.kstest(abs(gains[0]) ** 2, "expon").pvalue > 0.01


def test_rice_paths():
    channel = fading_channel([0, 1], [2, 1], 0.01, 3, k_factors=4, los_doppler=-0.5)
    times = np.arange(50_000) * 37
    gains = channel.path_gains(times)
    direct = abs(np.exp(2j * np.pi * 0.005 * times) @ gains / len(times)) ** 2
    assert direct == pytest.approx([1.6, 0], abs=0.02)
    assert stats.kstest(abs(gains[:, 0]), stats.rice(8**0.5, scale=0.2**0.5).cdf).statistic < 0.01
    fixed = fading_channel([0], [4], 0.01, 3, k_factors=[np.inf]).path_gains(times[:100])
    np.testing.assert_allclose(abs(fixed), 2, rtol=2e-4)


@pytest.mark.parametrize("doppler", [0, 1 / 30.72e6, 4e-5, 2e-3, 0.3])
def test_output_equals_the_equation(doppler):
    channel = fading_channel(DELAYS, POWERS, doppler, 5, k_factors=[1])
    n = np.arange(3000)
    found = channel.apply(tones(n))[channel.latency :]
    n = n[: len(found)]
    wanted = (channel.path_gains(n) * tones(n[:, None] - DELAYS)).sum(axis=1)
    assert error_db(found[60:], wanted[60:]) < -80


def test_antennas_add_up():
    channel = fading_channel([0, 2.5], [1, 1], 1e-3, 2, tx_antennas=2, rx_antennas=3)
    n = np.arange(1000)
    found = channel.apply([tones(n, 0), tones(n, 1)])[:, channel.latency :]
    n = n[: found.shape[1]]
    gains = channel.path_gains(n)
    delayed = np.array([tones(n[:, None] - [0, 2.5], seed) for seed in (0, 1)])
    assert error_db(found[:, 30:], np.einsum("nrtp,tnp->rn", gains, delayed)[:, 30:]) < -80
    response = channel.frequency_response(n[:4], 8)
    assert error_db(response[..., 0], gains[:4].sum(axis=-1)) < -75


@pytest.mark.parametrize("delays", [[0], [0, 3], [5000, 2, 3 - 1e-9]])
def test_whole_delays_are_exact_and_add_no_latency(delays):
    channel = fading_channel(delays, np.ones(len(delays)), 0, 4)
    taps = np.zeros(5001, complex)
    taps[np.round(delays).astype(int)] = channel.path_gains(0)
    samples = white(20_000)
    assert channel.latency == 0
    assert error_db(channel.apply(samples), signal.fftconvolve(samples, taps)[:20_000]) < -125


@pytest.mark.parametrize(
    ("delays", "latency"), [([0.1], 15), ([0, 3.5], 12), ([0, 15.01], 0), ([20.5, 14.9], 1)]
)
def test_latency_is_no_more_than_needed(delays, latency):
    assert fading_channel(delays, np.ones(len(delays)), 0).latency == latency


def test_fractional_delays_hold_over_80_percent_of_the_band():
    frequencies = np.fft.fftfreq(500)
    for delay in np.linspace(0, 1, 41):
        channel = fading_channel([delay], [1], 0)
        found = channel.frequency_response(0, 500) / channel.path_gains(0)
        error = abs(found - np.exp(-2j * np.pi * frequencies * delay))
        assert error[abs(frequencies) <= 0.4].max() < 10 ** (-78 / 20)


@pytest.mark.parametrize("column", [0, 5, 23, 24, 47])
def test_the_response_is_what_a_tone_meets_up_to_the_band_edge(column):
    channel = fading_channel(DELAYS, POWERS, 1e-3, 9)
    tone = np.exp(2j * np.pi * column / 48 * np.arange(2000))
    found = channel.apply(tone)[channel.latency :]
    n = np.arange(100, len(found))
    assert error_db(found[n], tone[n] * channel.frequency_response(n, 48)[:, column]) < -110


def test_fractional_times_lie_on_the_same_curve():
    channel = fading_channel([0], [1], 1e-3, 1)
    whole = channel.path_gains(np.arange(500))
    assert error_db(channel.path_gains(np.arange(499) + 0.5), (whole[1:] + whole[:-1]) / 2) < -120


@pytest.mark.parametrize("doppler", [0, 4e-5, 1e-3, 0.2])
@pytest.mark.parametrize("antennas", [1, 2])
def test_cuts_and_queries_change_no_bit(doppler, antennas):
    options = {"tx_antennas": antennas, "rx_antennas": antennas, "k_factors": 2}
    channel = fading_channel(DELAYS, POWERS, doppler, 1, **options)
    samples = white(antennas * 9000).reshape(antennas, -1)
    whole = channel.apply(samples)
    channel.reset(1)

    def apply_and_ask(piece):
        channel.frequency_response([1e6, -3.5], 4)
        return channel.apply(piece)

    assert np.array_equal(in_pieces(apply_and_ask, samples), whole)
    assert channel.time == 9000


def test_fading_depends_on_seed_and_time_alone():
    times = [1e12, 0, 77.25, -5]
    first = fading_channel([0, 1], [1, 1], 1e-4, 3)
    first.apply(white(999))
    other = fading_channel([0.5, 7, 9], [1, 1, 1], 1e-4, np.uint64(3), rx_antennas=2)
    assert np.array_equal(first.path_gains(times), other.path_gains(times)[:, 0, 0, :2])


def test_a_new_doppler_continues_the_same_curve():
    channel = fading_channel([0], [1], 1e-3, 8)
    channel.apply(np.ones(1001))
    channel.set_doppler(3e-3)
    wanted = fading_channel([0], [1], 1e-3, 8).path_gains(1001 + 3 * np.arange(2000))[:, 0]
    assert error_db(channel.apply(np.ones(2000)), wanted) < -75
    with pytest.raises(ValueError, match="last change of doppler"):
        channel.path_gains([1000])


def test_a_bad_sample_spoils_only_its_echoes():
    samples = white(2000)
    samples[100] = np.nan
    assert np.isfinite(fading_channel(DELAYS, POWERS, 1e-3).apply(samples)[200:]).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"delays": [], "powers": []}, "number of delays is 0"),
        ({"delays": [-1]}, "delays is -1"),
        ({"delays": [np.nan]}, "delays is nan"),
        ({"powers": [1, 1]}, "number of powers is 2"),
        ({"powers": [-3]}, "powers is -3"),
        ({"doppler": 70}, "doppler is 70.*cycles per sample"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": 1.5}, "seed is 1.5"),
        ({"doppler_spectrum": "bell"}, "spectrum is 'bell'"),
        ({"k_factors": -3}, "k_factors is -3"),
        ({"k_factors": [1, 1]}, "number of k_factors is 2"),
        ({"rx_antennas": 0}, "rx_antennas is 0"),
    ],
)
def test_bad_parameters_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        fading_channel(**{"delays": [0], "powers": [1], "doppler": 0, "seed": 0, **change})


def test_bad_calls_are_named():
    channel = fading_channel([0], [1], 0, tx_antennas=2)
    with pytest.raises(ValueError, match=r"\(5,\), but must be \(2, n\)"):
        channel.apply(np.ones(5))
    with pytest.raises(ValueError, match="times is nan"):
        channel.path_gains([np.nan])
    with pytest.raises(ValueError, match="fft_size is 0"):
        channel.frequency_response([0], 0)
