# SPDX-License-Identifier: GPL-3.0-or-later
"""The FTN modulator, matched filter, precoder and equaliser against dense matrices."""

import ftn_models as models
import numpy as np
import pytest
from coding_models import noise
from gnuradio.postofdm import kernel, pulses

PULSES = [pulses.phydyas, pulses.npr1, models.half_sample_pulse, models.lopsided_pulse]


def symbols(count, size, seed=0):
    return np.random.default_rng(seed).standard_normal((count, size))


@pytest.mark.parametrize("tau", [0.5, 0.7, 0.95, 1])
@pytest.mark.parametrize("make_pulse", PULSES)
def test_modulator_and_matched_filter_follow_the_equations(make_pulse, tau):
    pulse, a = make_pulse(24), symbols(7, 24)
    basis = models.basis(pulse, 24, tau, 7)
    modulator = kernel.ftn_modulator(pulse, 24, tau)
    np.testing.assert_allclose(modulator.modulate(a), a.ravel() @ basis, atol=2e-5)
    assert np.array_equal(
        modulator.modulate_rows(a[:6:2] + 1j * a[1::2]), modulator.modulate(a[:6])
    )

    received = noise(basis.shape[1], 1)
    expected = (basis.conj() @ received).real.reshape(7, 24) / np.sum(pulse**2)
    matched = kernel.ftn_matched_filter(pulse, 24, tau)
    np.testing.assert_allclose(matched.demodulate(received), expected, atol=1e-6)
    cells, _ = matched.demodulate_rows(received, 3)
    np.testing.assert_allclose(cells, expected[:6:2] + 1j * expected[1::2], atol=1e-6)


@pytest.mark.parametrize("name", pulses.names())
def test_packing_one_is_ordinary_oqam(name):
    pulse, a = pulses.by_name(name, 64), symbols(9, 64)
    expected = kernel.oqam_modulator(pulse, 64).modulate(a)
    np.testing.assert_allclose(kernel.ftn_modulator(pulse, 64, 1).modulate(a), expected, atol=3e-5)


@pytest.mark.parametrize("tau", [0.5, 0.7, 0.8, 0.9])
@pytest.mark.parametrize("make_pulse", PULSES)
def test_closed_form_interference_is_what_the_waveform_gives(make_pulse, tau):
    pulse = make_pulse(128)
    modulator = kernel.ftn_modulator(pulse, 128, tau)
    for m, n in [(-20, 16), (7, 17), (0, 19)]:
        a = np.zeros((36, 128))
        a[n, m] = 1
        y = kernel.ftn_matched_filter(pulse, 128, tau).demodulate(modulator.modulate(a))
        for p, q in np.ndindex(9, 33):
            closed = modulator.interference(m + 4 - p, n + 16 - q, p - 4, q - 16)
            assert closed == pytest.approx(y[n + 16 - q, m + 4 - p], abs=1e-6)


def test_matched_filter_undoes_a_known_channel():
    pulse, taps = pulses.phydyas(64), np.array([0.5, 0, 0, 1j, 0.2])
    a = symbols(12, 64)
    sent = kernel.ftn_modulator(pulse, 64, 0.8).modulate(a)
    matched = kernel.ftn_matched_filter(pulse, 64, 0.8)
    response = np.fft.fft(taps, matched.response_size)
    flat, _ = matched.demodulate_rows(sent)
    cells, _ = matched.demodulate_rows(np.convolve(sent, taps), 6, response)
    np.testing.assert_allclose(cells, flat, atol=2e-3)
    _, variances = matched.demodulate_rows(sent, 6, response, 0.01)
    expected = 0.01 / 64 / np.abs(np.fft.fft(taps, 64)) ** 2
    np.testing.assert_allclose(variances[0], expected, rtol=0.06)


@pytest.mark.parametrize("pattern", ["t", "f", "tf"])
@pytest.mark.parametrize("make_pulse", [pulses.phydyas, models.half_sample_pulse])
def test_precoder_follows_its_definition(make_pulse, pattern):
    pulse, a = make_pulse(20), symbols(11, 20)
    matrix = models.precoder(models.gram(pulse, 20, 0.7, 11), 20, pattern, 0.9, 0.4)
    precoder = kernel.ftn_equaliser(pulse, 20, 0.7, sipc=pattern, sipc_alpha=0.9, sipc_beta=0.4)
    np.testing.assert_allclose(precoder.precode(a).ravel(), matrix @ a.ravel(), atol=1e-5)


@pytest.mark.parametrize("pattern", ["none", "t", "f", "tf"])
@pytest.mark.parametrize("along", ["time", "frequency", "mixed", "joint"])
@pytest.mark.parametrize("make_pulse", [pulses.phydyas, models.half_sample_pulse])
def test_equaliser_is_the_unbiased_mmse_filter_for_coloured_noise(make_pulse, along, pattern):
    size, count, variance, level = 32, 14, 0.4, 0.05
    pulse = make_pulse(size)
    gram = models.gram(pulse, size, 0.7, count)
    precoder = models.precoder(gram, size, pattern.replace("none", ""), 0.5, 0.5)
    channel = gram @ precoder
    means = symbols(count, size)
    residual = 0.5 * gram @ symbols(count, size, 1).ravel()
    y = (channel @ means.ravel() + residual).reshape(count, size)
    settings = {"sipc": pattern, "equaliser": along, "degree": 2, "filter_length": 6}
    estimates, errors = kernel.ftn_equaliser(pulse, size, 0.7, **settings).estimate(
        y, level, means, variance
    )

    loaded = gram + 0.003 * np.eye(len(gram))
    n, m, q, p = models.places(size, count)
    for own in range(0, count * size, 15):
        if along == "joint":
            views = [precoder[:, own]]
            for _ in range(2):
                views.append(precoder @ (channel.T @ views[-1]))
        else:
            across = along == "frequency" or (along == "mixed" and "f" in pattern and m[own] % 2)
            step, other = (p[own], q[own]) if across else (q[own], p[own])
            views = np.eye(count * size)[(other == 0) & (step >= -3) & (step <= 2)]
        seen = views @ channel
        covariance = variance * seen @ seen.T + level * (views @ loaded @ np.transpose(views))
        weights = np.linalg.solve(covariance, seen[:, own])
        gain = weights @ seen[:, own]
        expected = means[n[own], m[own]] + weights @ (views @ residual) / gain
        # The kernel leaves out the weakest taps of the interference, 50 dB down in all.
        assert estimates[n[own], m[own]] == pytest.approx(expected, abs=0.03)
        assert errors[n[own], m[own]] == pytest.approx(1 / gain - variance, rel=0.005)


@pytest.mark.parametrize("along", ["time", "frequency", "joint"])
@pytest.mark.parametrize(
    "carriers", [range(-30, 30), range(-61, 60, 2), [*range(-60, 60, 3), *range(-59, 60, 3)]]
)
def test_estimates_are_unbiased_beside_unused_carriers(carriers, along):
    pulse, a = pulses.phydyas(128), np.zeros((1500, 128))
    a[:, carriers] = symbols(1500, len(carriers))
    sent = kernel.ftn_modulator(pulse, 128, 0.8).modulate(a)
    y = kernel.ftn_matched_filter(pulse, 128, 0.8).demodulate(sent + noise(len(sent), 2.56))
    equaliser = kernel.ftn_equaliser(pulse, 128, 0.8, carriers=carriers, equaliser=along)
    estimates, errors = equaliser.estimate(y, 0.01, 0 * a, 1)
    for edge in (min(carriers), max(carriers)):
        error = estimates[:, edge] - a[:, edge]
        assert np.mean(error * a[:, edge]) == pytest.approx(0, abs=0.035)
        assert np.mean(error**2 / errors[:, edge]) < 1.15


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.ones(64), 64, 0.49), "tau is 0.49, but must be from 0.5 to 1"),
        ((np.ones(64), 64, np.nan), "tau is nan"),
        ((np.ones(64), 62, 0.8), "fft_size is 62"),
        ((np.ones(3), 64, 0.8), "length of pulse is 3"),
        ((np.zeros(64), 64, 0.8), "energy of pulse is 0"),
    ],
)
def test_a_bad_lattice_is_named(arguments, message):
    for make in (kernel.ftn_modulator, kernel.ftn_matched_filter, kernel.ftn_equaliser):
        with pytest.raises(ValueError, match=message):
            make(*arguments)
