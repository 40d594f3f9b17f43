# SPDX-License-Identifier: GPL-3.0-or-later
"""UF-OFDM's kernels against the definition, and its settings in the link."""

import tomllib

import numpy as np
import pytest
from gnuradio.postofdm import kernel, profiles, pulses
from link_helpers import bursts, joined, payloads, receive, with_noise
from waveform_models import error_db, ofdm, random_cells, turn

CHEBYSHEV = pulses.dolph_chebyshev(73)


@pytest.fixture
def rng():
    return np.random.default_rng(4)


def definition(x, size, width, subbands, taps, shift=0):
    """Each subband's carriers as tones, through that subband's filter. No FFT is used."""
    symbols = np.zeros((len(x), size + len(taps) - 1), complex)
    for k, cells in zip(subbands, np.split(x, len(subbands), axis=1), strict=True):
        carriers = k * width + shift + np.arange(width)
        g = taps * turn(carriers[width // 2] * np.arange(len(taps)) / size)
        tones = turn(np.outer(carriers, np.arange(size)) / size)
        symbols += [np.convolve(v, g) for v in cells @ tones]
    return symbols.ravel()


@pytest.mark.parametrize(
    ("count", "width"), [(1, 16), (1, 64), (37, 16), (9, 64), (50, 12), (12, 48)], ids="ABCDEF"
)
@pytest.mark.parametrize("shift", [0, 5])
def test_the_papers_configurations(rng, count, width, shift):
    x = random_cells(rng, 2, count * width)
    samples = kernel.ufofdm_modulator(1024, width, count, CHEBYSHEV, shift).modulate(x)
    assert error_db(samples, definition(x, 1024, width, range(count), CHEBYSHEV, shift)) < -120
    heard = kernel.ufofdm_demodulator(1024, width, count, CHEBYSHEV, shift).demodulate(samples)
    assert error_db(heard, x) < -100


@pytest.mark.parametrize(
    ("size", "width", "subbands", "length", "shift"),
    [
        (64, 15, [3, 0], 9, 7),
        (64, 12, [-3, 1, -1], 30, -5),
        (60, 8, [6, 2], 2, 100),
        (37, 5, [-7, -2], 37, 3),
        (32, 32, [0], 5, 9),
        (32, 1, range(-16, 16), 1, 0),
        (16, 4, [3, 2, 1, 0], 17, 2),
        (16, 6, [0, 1], 50, -1),
        (2, 2, [-1], 3, 1),
    ],
)
def test_any_size_allocation_shift_and_complex_filter(rng, size, width, subbands, length, shift):
    settings = (size, width, subbands, random_cells(rng, length), shift)
    x = random_cells(rng, 3, len(subbands) * width)
    modulator = kernel.ufofdm_modulator(*settings)
    samples = modulator.modulate(x)
    assert error_db(samples, definition(x, *settings)) < -120
    assert error_db(kernel.ufofdm_demodulator(*settings).demodulate(samples), x) < -100
    rows = random_cells(rng, 3, size)
    rows[:, modulator.bins] = x
    assert np.array_equal(modulator.modulate_rows(rows), samples)


@pytest.mark.parametrize(("width", "droop_db"), [(12, 0.9), (16, 1.6), (48, 15.6), (64, 31.4)])
def test_precompensation_undoes_the_droop(rng, width, droop_db):
    settings, x = (1024, width, [2, -1], CHEBYSHEV, 3), random_cells(rng, 2, 2 * width)
    gains = np.abs(turn(np.outer(width // 2 - np.arange(width), np.arange(73)) / 1024) @ CHEBYSHEV)
    assert -20 * np.log10(gains.min()) == pytest.approx(droop_db, abs=0.06)
    samples = kernel.ufofdm_modulator(*settings, precompensate=True).modulate(x)
    assert error_db(samples, definition(x / np.tile(gains, 2), *settings)) < -120
    heard = kernel.ufofdm_demodulator(*settings, precompensate=True).demodulate(samples)
    assert error_db(heard, x) < -110


@pytest.mark.parametrize("prefix", [0, 9, 64])
def test_the_cp_ofdm_mode_is_cp_ofdm(rng, prefix):
    settings = (64, 12, [1, -2], CHEBYSHEV, 5, False, prefix)
    x, rows = random_cells(rng, 4, 24), np.zeros((4, 64), complex)
    rows[:, np.r_[17:29, -19:-7]] = x
    samples = kernel.ufofdm_modulator(*settings).modulate(x)
    assert error_db(samples, ofdm(rows, prefix)) < -120
    echoes = np.r_[np.zeros(min(prefix, 9)), 0.5j] + np.eye(1, min(prefix, 9) + 1)[0]
    receiver = kernel.ufofdm_demodulator(*settings)
    heard = receiver.demodulate(np.convolve(samples, echoes), 4, np.fft.fft(echoes, 64))
    assert error_db(heard, x) < -110


def test_the_receiver_takes_the_even_bins_of_a_double_fft(rng):
    taps, samples = pulses.dolph_chebyshev(9, 40), random_cells(rng, 3, 72)
    responses = 1 + 0.2 * random_cells(rng, 3, 64)
    gains = turn(np.outer(3 - np.arange(6), np.arange(9)) / 64) @ taps
    wanted = (np.fft.fft(samples, 128)[:, ::2] / responses)[:, 13:25] / np.tile(64 * gains, 2)
    receiver = kernel.ufofdm_demodulator(64, 6, [2, 3], taps, 1)
    assert error_db(receiver.demodulate(samples.ravel(), response=responses), wanted) < -120


def test_variances_are_true_and_other_bins_empty(rng):
    receiver = kernel.ufofdm_demodulator(64, 16, [1], pulses.dolph_chebyshev(13, 40))
    cells, variances = receiver.demodulate_rows(2 * random_cells(rng, 76 * 4000), noise_var=4)
    np.testing.assert_allclose(cells.var(axis=0)[16:32], variances[0, 16:32], rtol=0.06)
    assert not np.delete(cells, np.s_[16:32], axis=1).any()


def test_empty_input_gives_empty_output():
    assert kernel.ufofdm_modulator(16, 4, 2, [1, 1]).modulate(np.zeros((0, 8))).shape == (0,)
    assert kernel.ufofdm_demodulator(16, 4, 2, [1, 1]).demodulate([]).shape == (0, 8)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fft_size": 1}, "fft_size is 1"),
        ({"subband_size": 0}, "subband_size is 0"),
        ({"subband_size": 65}, "subband_size is 65"),
        ({"fft_size": 2**17, "subband_size": 999}, "least common multiple"),
        ({"subbands": []}, "number of subbands is 0"),
        ({"subbands": 6}, "number of subbands is 6, but must be from 1 to 5"),
        ({"subbands": -1}, "number of subbands is -1"),
        ({"subbands": [1, 1]}, "a subband is 1, but must be clear of the others"),
        ({"subbands": [0, 5]}, "a subband is 5, but must be clear of the others"),
        ({"subbands": [6]}, "a subband is 6, but must be from -6 to 5"),
        ({"subbands": [0.5]}, "subbands is 0.5"),
        ({"subbands": [[0]]}, "shape of subbands"),
        ({"taps": []}, "number of taps is 0"),
        ({"taps": [0, 0]}, "magnitudes of taps is 0"),
        ({"taps": [np.nan]}, "magnitudes of taps is nan"),
        ({"shift": 0.5}, "shift is 0.5"),
        ({"cyclic_prefix": 65}, "cyclic_prefix is 65"),
        ({"taps": np.ones(16), "precompensate": True}, "droops over 80 dB"),
    ],
)
def test_a_wrong_parameter_is_named(change, message):
    usual = {"fft_size": 64, "subband_size": 12, "subbands": [0], "taps": [1, 1]}
    with pytest.raises(ValueError, match=message):
        kernel.ufofdm_modulator(**usual | change)


def test_cells_of_another_shape_are_refused():
    with pytest.raises(ValueError, match=r"x is \(2, 64\), but must be \(n, 24\)"):
        kernel.ufofdm_modulator(64, 12, 2, [1]).modulate(np.zeros((2, 64)))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"waveform.precompensate": False},
        {"waveform.subband_size": 16, "waveform.shift": -3, "waveform.attenuation_db": 70},
        {"waveform.filter": (1e12 * np.hanning(41)).tolist(), "waveform.precompensate": False},
        {"waveform.cyclic_prefix": 36},
        {"waveform.subband_size": 7, "carriers": "-100..-31, 20..61, 90..150"},
    ],
)
def test_the_link_runs_and_measures_rightly_with_each_setting(rng, changes):
    profile = profiles.load("ufofdm").replace(changes)
    assert profiles.load(tomllib.loads(profile.to_toml())) == profile
    packets = payloads(rng, [3000] * 3)
    received = receive(profile, with_noise(rng, joined(bursts(profile, packets)), 15))
    assert [burst.data for burst in received] == packets
    assert np.mean([burst.snr_db for burst in received]) == pytest.approx(15, abs=0.5)
    in_band_db = -15 + 10 * np.log10(len(profile.carriers) / 512)
    assert in_band_db < np.mean([burst.evm_db for burst in received]) < in_band_db + 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"waveform.filter": "hann"}, "waveform.filter is 'hann', but must be one of chebyshev"),
        ({"waveform.filter": "absent.txt"}, "cannot read absent.txt"),
        ({"waveform.subband_size": 64, "waveform.precompensate": False}, "use precompensate"),
        ({"carriers": 512}, "number of subbands is 43"),
    ],
)
def test_a_wrong_profile_is_explained(changes, message):
    with pytest.raises(ValueError, match=message):
        profiles.load("ufofdm").replace(changes)
