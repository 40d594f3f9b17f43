# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from channel_signals import error_db, in_pieces, tones, white
from gnuradio.postofdm import kernel


@pytest.mark.parametrize("frequency", [0, 1e-9, 0.013, -0.5])
def test_carrier_offset_does_not_drift(frequency):
    samples = white(300_000)
    wanted = samples * np.exp(1j * (2 * np.pi * frequency * np.arange(len(samples)) - 8))
    assert error_db(kernel.carrier_offset(frequency, -8).apply(samples), wanted) < -125


def test_a_new_carrier_offset_keeps_the_phase():
    offset = kernel.carrier_offset(0.01)
    offset.apply(np.ones(25))
    offset.set_frequency(-0.25)
    np.testing.assert_allclose(offset.apply(np.ones(3)), [1j, 1, -1j], atol=1e-6)


def test_phase_noise_has_a_lorentzian_line():
    linewidth = 1e-3
    carrier = kernel.phase_noise(linewidth, 2).apply(np.ones(1_000_000))
    np.testing.assert_allclose(abs(carrier), 1, atol=1e-6)
    steps = np.angle(carrier[1:] * carrier[:-1].conj())
    assert np.var(steps) == pytest.approx(2 * np.pi * linewidth, rel=0.01)
    for lag in (10, 100, 300):
        found = np.mean(carrier[lag:] * carrier[:-lag].conj())
        assert found == pytest.approx(np.exp(-np.pi * linewidth * lag), abs=0.03)


@pytest.mark.parametrize("ppm", [40, -40, 10000, -10000])
def test_clock_offset_equals_the_signal_between_its_samples(ppm):
    clock = kernel.clock_offset(ppm)
    found = np.concatenate([clock.apply(tones(np.arange(30_001))), clock.flush()])
    times = np.arange(np.ceil(30_001 / (1 + ppm * 1e-6))) * (1 + ppm * 1e-6)
    assert error_db(found[20:-20], tones(times)[20:-20]) < -90


@pytest.mark.parametrize("count", [0, 3, 5000])
def test_a_true_clock_changes_nothing(count):
    clock, samples = kernel.clock_offset(0), white(count)
    assert np.array_equal(np.concatenate([clock.apply(samples), clock.flush()]), samples)


def test_iq_imbalance_makes_the_textbook_image():
    gain, phase = 10 ** (1.5 / 20), np.radians(-7)
    samples = white(1000)
    direct, image = (1 + gain * np.exp(-1j * phase)) / 2, (1 - gain * np.exp(1j * phase)) / 2
    wanted = (direct * samples + image * samples.conj()) / np.hypot(abs(direct), abs(image))
    assert error_db(kernel.iq_imbalance(1.5, -7).apply(samples), wanted) < -130


def test_dc_offset_keeps_the_shape():
    samples = white(12).reshape(3, 4)
    assert np.array_equal(kernel.dc_offset(1 - 2j).apply(samples), samples + (1 - 2j))


@pytest.mark.parametrize("bits", [2, 8, 12, 24])
def test_quantiser(bits):
    samples = white(1003)
    levels = 2 ** (bits - 1)
    nearest = np.round(samples.view(np.float32).astype(float) * levels / 2)
    codes = np.clip(nearest, -levels, levels - 1)
    converter = kernel.quantiser(bits, 2)
    assert np.array_equal(converter.apply(samples), (codes * 2 / levels).view(complex))
    assert converter.clipped == (codes != nearest).reshape(-1, 2).any(axis=1).sum() > 0


def test_quantiser_tames_wild_samples():
    wild = [complex(np.nan, np.inf), complex(-np.inf, 1e30)]
    assert kernel.quantiser(2).apply(wild).tolist() == [0.5j, -1 + 0.5j]


@pytest.mark.parametrize("smoothness", [0.5, 2, 10])
def test_rapp_amplifier(smoothness):
    samples = np.append(white(999) * np.logspace(-6, 6, 999), 0)
    wanted = samples / (1 + (abs(samples) / 0.7) ** (2 * smoothness)) ** (0.5 / smoothness)
    found = kernel.rapp_amplifier(0.7, smoothness).apply(samples)
    np.testing.assert_allclose(found, wanted, rtol=1e-5)


def test_a_very_smooth_amplifier_is_a_limiter():
    found = kernel.rapp_amplifier(1, 1000).apply([0.9, 1.1j, -1e9])
    np.testing.assert_allclose(found, [0.9, 1j, -1], rtol=1e-5)


@pytest.mark.parametrize(
    "make",
    [
        lambda: kernel.carrier_offset(0.0123, 1),
        lambda: kernel.phase_noise(1e-4, 1),
        lambda: kernel.clock_offset(-9000),
        lambda: kernel.clock_offset(9000),
        lambda: kernel.iq_imbalance(1, 3),
        lambda: kernel.quantiser(6, 1.7),
        lambda: kernel.rapp_amplifier(1.1, 3),
    ],
)
def test_cuts_change_no_bit(make):
    samples = white(9000)
    assert np.array_equal(in_pieces(make().apply, samples), make().apply(samples))


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (kernel.carrier_offset, [1000], "frequency is 1000.*cycles per sample"),
        (kernel.carrier_offset, [0, np.inf], "phase is inf"),
        (kernel.phase_noise, [-1], "linewidth is -1"),
        (kernel.clock_offset, [np.nan], "ppm is nan"),
        (kernel.iq_imbalance, [0, 100], "phase_deg is 100"),
        (kernel.dc_offset, [np.inf], "offset is"),
        (kernel.quantiser, [1], "bits is 1, but must be from 2 to 24"),
        (kernel.rapp_amplifier, [0], "saturation is 0"),
    ],
)
def test_bad_parameters_are_named(kind, arguments, message):
    with pytest.raises(ValueError, match=message):
        kind(*arguments)
