# SPDX-License-Identifier: GPL-3.0-or-later
"""The modulator and receiver kernels against their equations."""

import numpy as np
import pytest
import waveform_models as model
from gnuradio.postofdm import kernel, pulses
from waveform_models import error_db, random_cells

CARRIERS = np.arange(-150, 150)


@pytest.fixture
def rng():
    return np.random.default_rng(2)


def mild_responses(rng, count, size):
    return 1 + 0.2 * random_cells(rng, count, size)


@pytest.mark.parametrize(("name", "overlap"), [("npr1", 1), ("phydyas", 4)])
def test_pulses_are_symmetric_with_the_energy_of_a_symbol(name, overlap):
    g = pulses.by_name(name, 512)
    assert len(g) == overlap * 512
    assert np.sum(g**2) == pytest.approx(512)
    np.testing.assert_allclose(g[1:], g[:0:-1], atol=1e-9)


def test_npr1_has_its_published_spectrum():
    spectrum = np.fft.fft(pulses.npr1(512)).real
    expected = [-0.420193, -0.083714, 0.010713]
    np.testing.assert_allclose(spectrum[1:4] / spectrum[0], expected, atol=1e-6)


@pytest.mark.parametrize(("size", "prefix"), [(512, 36), (64, 0), (15, 15), (2, 1)])
def test_ofdm_equals_its_definition_and_inverts(rng, size, prefix):
    x = random_cells(rng, 5, size)
    samples = kernel.ofdm_modulator(size, prefix).modulate(x)
    assert error_db(samples, model.ofdm(x, prefix)) < -120
    assert error_db(kernel.ofdm_demodulator(size, prefix).demodulate(samples), x) < -120


def test_ofdm_undoes_echoes_within_the_prefix(rng):
    x, taps = random_cells(rng, 6, 64), np.array([0.5, 0, 0, 1j, 0, 0, 0, 0, 0.2])
    samples = np.convolve(model.ofdm(x, 8), taps)
    response = np.fft.fft(taps, 64)
    cells, variances = kernel.ofdm_demodulator(64, 8).demodulate_rows(samples, 6, response, 0.1)
    assert error_db(cells, x) < -110
    np.testing.assert_allclose(variances[3], 0.1 / 64 / np.abs(response) ** 2, rtol=1e-4)


@pytest.mark.parametrize("name", ["npr1", "phydyas"])
@pytest.mark.parametrize(("size", "symbols"), [(512, 7), (64, 10), (20, 1), (4, 6)])
def test_oqam_modulator_equals_its_equation(rng, name, size, symbols):
    g, a = pulses.by_name(name, size), rng.normal(size=(symbols, size))
    modulator = kernel.oqam_modulator(g, size)
    for _ in range(2):
        assert error_db(modulator.modulate(a), model.oqam(a, g)) < -100


@pytest.mark.parametrize("length", [16, 63, 200])
def test_oqam_modulator_takes_a_pulse_of_any_length(rng, length):
    g, cells = rng.normal(size=length), random_cells(rng, 4, 32)
    expected = model.oqam(model.as_real_symbols(cells), g)
    assert error_db(kernel.oqam_modulator(g, 32).modulate_rows(cells), expected) < -100


@pytest.mark.parametrize("name", ["npr1", "phydyas"])
def test_polyphase_receiver_equals_the_matched_filter(rng, name):
    g, samples, h = pulses.by_name(name, 36), random_cells(rng, 300), mild_responses(rng, 9, 36)
    actual = kernel.polyphase_receiver(g, 36).demodulate(samples, 9, h)
    assert error_db(actual, model.polyphase_receiver(samples, g, 36, h)) < -110


@pytest.mark.parametrize("name", ["npr1", "phydyas"])
@pytest.mark.parametrize("upsampling", [1, 2, 3, 4])
@pytest.mark.parametrize(("size", "delta"), [(64, 3), (12, 1), (100, 10), (64, None)])
def test_os_receiver_equals_its_equation(rng, name, upsampling, size, delta):
    g, samples = pulses.by_name(name, size), random_cells(rng, 7 * size)
    h = mild_responses(rng, 6, upsampling * len(g))
    actual = kernel.os_receiver(g, size, upsampling, delta).demodulate(samples, 6, h)
    if delta is None:
        assert error_db(actual, model.os_receiver_in_time(samples, g, size, h)) < -110
    else:
        # The kernel leaves out the parts of taps that lie 74 dB or more below the largest.
        assert error_db(actual, model.os_receiver(samples, g, size, h, delta)) < -65


def test_os_receiver_takes_an_asymmetric_pulse(rng):
    g = pulses.npr1(32) * np.linspace(0.5, 1.5, 32)
    g *= np.sqrt(32 / np.sum(g**2))
    samples, h = random_cells(rng, 200), mild_responses(rng, 5, 64)
    actual = kernel.os_receiver(g, 32).demodulate(samples, 5, h)
    assert error_db(actual, model.os_receiver(samples, g, 32, h, 3)) < -70


def sir_db(name, make_receiver, late=0):
    """With the window `late` samples late, and the receiver told so."""
    g, skipped = pulses.by_name(name, 512), 4
    a = model.pam_symbols(np.random.default_rng(5), 208, 512, CARRIERS)
    samples = kernel.oqam_modulator(g, 512).modulate(a)[skipped * 256 + late :]
    receiver = make_receiver(g, 512)
    response = model.turn(np.fft.fftfreq(receiver.response_size) * late)
    received = receiver.demodulate(samples, 200, response)
    return -error_db(received[2:, CARRIERS], a[skipped + 2 : skipped + 200, CARRIERS])


@pytest.mark.parametrize(
    ("name", "receiver", "least"),
    [
        ("npr1", kernel.fs_receiver, 55),
        ("phydyas", kernel.fs_receiver, 64),
        ("npr1", kernel.polyphase_receiver, 73),
    ],
)
def test_back_to_back_sir(name, receiver, least):
    assert sir_db(name, receiver) >= least


@pytest.mark.parametrize("late", [-256, -255, -129, -37, 0, 1, 100, 200, 256])
def test_os2_holds_its_sir_at_any_offset_within_half_a_symbol(late):
    assert sir_db("npr1", kernel.os_receiver, late) >= 44


@pytest.mark.parametrize("delta", [3, None])
def test_mmse_cells_are_unbiased_and_their_variances_true(rng, delta):
    g, taps, noise_var = pulses.npr1(64), np.array([1, 0, 0, 0.95j]), 8.0
    cells = random_cells(rng, 1500, 64)
    samples = np.convolve(kernel.oqam_modulator(g, 64).modulate_rows(cells), taps)
    samples += np.sqrt(noise_var) * random_cells(rng, len(samples))
    receiver = kernel.os_receiver(g, 64, 2, delta)
    received, variances = receiver.demodulate_rows(samples, 1500, np.fft.fft(taps, 128), noise_var)
    measured = np.mean(np.abs(received - cells) ** 2, axis=0)
    np.testing.assert_allclose(measured, variances[0], rtol=0.2)
    assert np.vdot(cells, received).real / np.vdot(cells, cells).real == pytest.approx(1, abs=0.02)


def test_a_null_in_the_response_gives_finite_symbols(rng):
    g, samples = pulses.npr1(16), random_cells(rng, 100)
    for receiver in (
        kernel.polyphase_receiver(g, 16),
        kernel.os_receiver(g, 16),
        kernel.os_receiver(g, 16, 2, None),
    ):
        assert not receiver.demodulate(samples, 4, np.zeros(receiver.response_size)).any()


def test_empty_input_gives_empty_output():
    g = pulses.npr1(16)
    assert kernel.oqam_modulator(g, 16).modulate(np.zeros((0, 16))).shape == (0,)
    assert kernel.os_receiver(g, 16).demodulate([]).shape == (0, 16)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: kernel.oqam_modulator(g, 18), "fft_size is 18, but must be a multiple of 4"),
        (lambda g: kernel.oqam_modulator(g, -16), "fft_size is -16"),
        (lambda g: kernel.oqam_modulator([], 16), "length of pulse is 0"),
        (lambda g: kernel.oqam_modulator(g * np.nan, 16), "energy of pulse"),
        (lambda g: kernel.oqam_modulator(g * 1j, 16), "pulse is of type complex128"),
        (lambda g: kernel.oqam_modulator(g, 16).modulate(np.zeros((2, 8))), r"a is \(2, 8\)"),
        (lambda g: kernel.ofdm_modulator(16, 17), "cyclic_prefix is 17"),
        (lambda g: kernel.os_receiver(g[1:], 16), "length of pulse is 15"),
        (lambda g: kernel.os_receiver(g, 16, 0), "upsampling is 0"),
        (lambda g: kernel.os_receiver(g, 16, 2, 8), "delta is 8"),
        (lambda g: kernel.os_receiver(g, 16).demodulate(g, 9), "symbols is 9"),
        (lambda g: kernel.os_receiver(g, 16).demodulate(g, 1, g), r"must be \(32,\)"),
        (lambda g: kernel.os_receiver(g, 16).demodulate(g, 1, None, -1), "noise_var is -1"),
        (lambda g: pulses.by_name("phidias", 16), "did you mean 'phydyas'"),
    ],
)
def test_a_wrong_parameter_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(pulses.npr1(16))
