# SPDX-License-Identifier: GPL-3.0-or-later
import ftn_models as models
import numpy as np
import pytest
from coding_models import gray_levels, llr, noise, random_bits
from gnuradio.postofdm import kernel, pulses

PHYDYAS = pulses.phydyas(128)


def codec(tau=0.8, bits_per_symbol=4, **settings):
    return kernel.ftn_codec(PHYDYAS, 128, tau, bits_per_symbol, **settings)


def frame(made, ebn0_db, seed=0):
    """Bits, their samples in noise, and the noise's variance."""
    bits = random_bits(made.data_bits, seed)
    sent = made.encode(bits)
    noise_var = np.sum(np.abs(sent) ** 2) / made.data_bits / 10 ** (ebn0_db / 10)
    return bits, sent + noise(len(sent), noise_var, seed), noise_var


def sent_symbols(bits, **settings):
    """The real symbols of a frame without packing."""
    return kernel.ftn_matched_filter(PHYDYAS, 128, 1).demodulate(codec(1, **settings).encode(bits))


@pytest.mark.parametrize(
    ("tau", "bits_per_symbol", "symbols", "hop"),
    [(0.5, 2, 120, 32), (0.8, 4, 60, 51), (0.9, 6, 40, 57)],
)
def test_the_default_frame_is_the_papers(tau, bits_per_symbol, symbols, hop):
    made = codec(tau, bits_per_symbol)
    assert (made.data_bits, made.symbols) == (7678, symbols)
    assert made.samples == len(made.encode(random_bits(7678))) == (symbols - 1) * hop + 512


@pytest.mark.parametrize(("width", "rate"), [(1, 1 / 2), (2, 3 / 4), (3, 0.3), (4, 1 / 2)])
def test_a_frame_is_laid_out_as_documented(width, rate):
    carriers, bits = [5, -3, *range(10, 40)], random_bits(501)
    count = -(-int(np.ceil(503 / rate)) // width)
    labels = models.rails(models.rsc_encode(bits, "1,5/7"), 2, count, width)
    grid = np.zeros((-(-count // 32), 128))
    grid[:, carriers] = np.pad(gray_levels(width)[labels], (0, -count % 32)).reshape(-1, 32)
    sent = codec(0.7, 2 * width, carriers=carriers, data_bits=501, code_rate=rate).encode(bits)
    expected = kernel.ftn_modulator(PHYDYAS, 128, 0.7).modulate(grid / np.sqrt(2))
    np.testing.assert_allclose(sent, expected, atol=1e-4)


@pytest.mark.parametrize("method", ["log-map", "max-log"])
@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_without_packing_the_loop_is_a_demapper_with_priors(width, method):
    made = codec(1, 2 * width, data_bits=190, method=method, equaliser="time", feedback="ext")
    _, received, noise_var = frame(made, 3)
    priors = np.random.default_rng(1).normal(0, 3, 384)
    places = np.array(models.twister_shuffle(list(range(384)), np.random.RandomState(5489)))
    sources = np.r_[0:384:2, 1:384:2][np.argsort(places)].reshape(width, -1).T
    y = kernel.ftn_matched_filter(PHYDYAS, 128, 1).demodulate(received).ravel()[: len(sources)]
    expected = llr(gray_levels(width) / np.sqrt(2), y, noise_var / 128, 1, method, priors[sources])
    np.testing.assert_allclose(
        made.transfer(received, noise_var, priors)[sources], expected, 0.01, 0.03
    )


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"degree": 0},
        {"degree": 4, "feedback": "app"},
        {"method": "max-log"},
        {"equaliser": "time"},
        {"equaliser": "time", "feedback": "ext"},
        {"equaliser": "frequency"},
        {"sipc": "t", "equaliser": "time"},
        {"sipc": "f", "equaliser": "mixed"},
        {"sipc": "tf", "equaliser": "mixed"},
        {"sipc": "tf", "precoded_rate": 0.4},
        {"sipc": "f", "carriers": range(-60, 60, 2)},
        {"sipc": "f", "carriers": range(-59, 60, 2)},
        {"protect_bits": True, "protect_positions": True},
        {"generators": "1,15/13,17/13", "code_rate": 0.55},
        {"carriers": [-64, -63, -7, 0, 1, 2, 30, 63]},
        {"data_bits": 1},
    ],
    ids=str,
)
def test_every_receiver_decodes_in_noise_and_without(settings):
    made = codec(**{"data_bits": 3000} | settings)
    bits, received, noise_var = frame(made, 13)
    assert np.array_equal(made.decode(received, noise_var), bits)
    assert np.array_equal(made.decode(made.encode(bits), 0, 20), bits)


@pytest.mark.parametrize("name", [*pulses.names(), models.half_sample_pulse, models.lopsided_pulse])
def test_any_pulse_at_any_scale(name):
    pulse = pulses.by_name(name, 64) if isinstance(name, str) else name(64) / 1000
    made = kernel.ftn_codec(pulse, 64, 0.8, 4, data_bits=3000)
    bits, received, noise_var = frame(made, 13)
    assert np.array_equal(made.decode(received, noise_var), bits)


def test_iterations_remove_the_errors_and_then_stop():
    eager, patient = codec(0.7), codec(0.7, early_stop=False)
    bits, received, noise_var = frame(eager, 11)
    history = eager.decode_history(received, noise_var, 9)
    errors = np.sum(history != bits, axis=1)
    assert errors[0] > 500 > errors[2] and errors[-1] == 0
    assert np.array_equal(history, patient.decode_history(received, noise_var, 9))
    assert np.array_equal(history[1], patient.decode(received, noise_var, 2))
    assert (eager.iterations_run <= 5, patient.iterations_run) == (True, 2)


@pytest.mark.parametrize("settings", [{}, {"equaliser": "time"}, {"sipc": "t"}], ids=str)
def test_a_clean_signal_does_not_lock_the_loop_on_errors(settings):
    made = codec(0.8, 6, **settings)
    for seed in range(8):
        bits = random_bits(7678, seed)
        assert np.array_equal(made.decode(made.encode(bits), 0), bits)


def test_a_frame_of_rubbish_leaves_nothing_behind():
    made = codec()
    bits, received, noise_var = frame(made, 13)
    for rubbish in (np.nan, np.inf, 0, 1e30, 1e10):
        assert made.decode(np.full(made.samples, rubbish), noise_var).max() <= 1
        assert np.array_equal(made.decode(received, noise_var), bits)
    received[1000] = np.nan
    assert np.array_equal(made.decode(received, noise_var), bits)


def test_protected_data_bits_are_the_signs():
    bits = np.zeros(7678, np.uint8)
    bits[:7000] = 1
    assert np.sum(sent_symbols(bits, protect_bits=True) > 0) in (7000, 7001, 7002)


def test_protected_data_bits_lie_in_the_quiet_symbols():
    modulator = kernel.ftn_modulator(PHYDYAS, 128, 0.8)
    disturbances = np.array(
        [sum(modulator.interference(0, n, 1, q) ** 2 for q in range(-9, 10)) for n in range(120)]
    )
    made, bits = codec(bits_per_symbol=2, protect_positions=True), random_bits(7678)
    priors = 40 * (2.0 * kernel.rsc_code().encode(bits) - 1)
    # With the interference cancelled, only the bits of a symbol that is made louder change.
    for n in np.argsort(disturbances)[[0, 50, 70, -1]]:
        push = np.zeros((120, 128))
        push[n] = 1
        sent = made.encode(bits)
        change = made.transfer(sent + 0.1 * modulator.modulate(push), 50, priors)
        change -= made.transfer(sent, 50, priors)
        systematic = np.mean(np.flatnonzero(change > 0.8 * change.max()) % 2 == 0)
        assert (systematic > 0.5) == (disturbances[n] < np.median(disturbances))


def test_an_unequal_rate_repeats_some_bits_and_punctures_others():
    made = codec(1, 2, sipc="t", precoded_rate=0.4)
    strengths = np.abs(made.transfer(made.encode(random_bits(7678)), 64, np.zeros(15360)))
    copies = np.round(strengths / np.median(strengths))
    assert (copies[: 2 * 3072].sum(), copies[2 * 3072 :].sum()) == (7680, 7680)
    assert (copies[: 2 * 3072].min(), copies[2 * 3072 :].max(), copies[::2].min()) == (1, 1, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: codec(bits_per_symbol=3), "bits_per_symbol is 3, but must be 2, 4, 6 or 8"),
        (lambda: codec(data_bits=0), "data_bits is 0"),
        (lambda: codec(data_bits=2**24, carriers=[1]), "use fewer, or more carriers"),
        (lambda: codec(code_rate=1), "code_rate is 1"),
        (lambda: codec(carriers=[200]), "a carrier is 200"),
        (lambda: codec(sipc="x"), "sipc is 'x'"),
        (lambda: codec(sipc="t", sipc_alpha=2), "sipc_alpha is 2"),
        (lambda: codec(precoded_rate=0.4), "left out unless SIPC"),
        (lambda: codec(sipc="t", precoded_rate=0.01), "precoded_rate is 0.01"),
        (lambda: codec(equaliser="map"), "equaliser is 'map'"),
        (lambda: codec(degree=5), "degree is 5"),
        (lambda: codec(filter_length=0), "filter_length is 0"),
        (lambda: codec(feedback="hard"), "feedback is 'hard'"),
        (lambda: codec().encode([1, 0]), "number of bits is 2, but must be 7678"),
        (lambda: codec().decode(np.zeros(9), 1), "number of samples is 9, but must be 3521"),
        (lambda: codec().decode(np.zeros(3521), -3), "noise_var is -3"),
        (lambda: codec().decode(np.zeros(3521), 1, 0), "iterations is 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
