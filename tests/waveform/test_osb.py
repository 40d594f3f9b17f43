# SPDX-License-Identifier: GPL-3.0-or-later
"""The OSB and multi-user receivers against models of their equations."""

import numpy as np
import pytest
import waveform_models as models
from gnuradio.postofdm import kernel, profiles, pulses
from link_helpers import bursts, impaired, joined, receive
from waveform_models import error_db, pam_symbols, random_cells, turn

SIZE = 32
NPR1 = pulses.npr1(SIZE)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def responses(rng, *shape):
    return 2 + random_cells(rng, *shape) / 2


@pytest.mark.parametrize("symbols", [1, 2, 7])
def test_blocks_are_separate_bursts_back_to_back(rng, symbols):
    a = rng.normal(size=(3, symbols, SIZE))
    expected = np.concatenate([models.oqam(block, NPR1) for block in a])
    ours = kernel.osb_modulator(NPR1, SIZE, symbols).modulate(a.reshape(-1, SIZE))
    assert error_db(ours, expected) < -100


@pytest.mark.parametrize("delta", [None, 0, 3, 7])
@pytest.mark.parametrize("symbols", [1, 4, 7, 9, 14])
@pytest.mark.parametrize("name", ["npr1", "phydyas"])
def test_osb_equals_its_equation(rng, name, symbols, delta):
    pulse = pulses.by_name(name, SIZE)
    receiver = kernel.osb_receiver(pulse, SIZE, symbols, delta)
    blocks = random_cells(rng, 2, receiver.frame_length)
    response = responses(rng, 2, symbols, receiver.response_size)
    expected = [
        models.osb_receiver_in_time(block, pulse, SIZE, 1 / h)
        if delta is None
        else models.osb_receiver(block, pulse, SIZE, 1 / h, delta)
        for block, h in zip(blocks, response, strict=True)
    ]
    ours = receiver.demodulate(np.append(blocks, [1, 2, 3]), response.reshape(2 * symbols, -1))
    # Truncated, it also drops those parts of its taps that lie 74 dB down.
    assert error_db(ours, np.concatenate(expected)) < (-100 if delta is None else -65)


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_the_polynomial_goes_through_the_equalisers_of_a_few_symbols(rng, degree):
    receiver = kernel.osb_receiver(NPR1, SIZE, 7, None, degree)
    block, response = random_cells(rng, 4 * SIZE), responses(rng, 7, 4 * SIZE)
    c, nu = dict(zip(range(-3, 4), 1 / response, strict=True)), np.arange(-3, 4)[:, None]
    equalisers = {
        0: c[0] + 0 * nu,
        1: (c[2] + c[-2]) / 2 + nu * (c[2] - c[-2]) / 4,
        2: c[0] + nu * (c[3] - c[-3]) / 6 + nu**2 * (c[3] - 2 * c[0] + c[-3]) / 18,
    }[degree]
    expected = models.osb_receiver_in_time(block, NPR1, SIZE, equalisers)
    assert error_db(receiver.demodulate(block, response), expected) < -100


@pytest.mark.parametrize("degree", [None, 0, 2])
def test_mmse_beats_zero_forcing_in_a_notch_and_is_unbiased(rng, degree):
    a = pam_symbols(rng, 7 * 300, SIZE, range(SIZE))
    samples = np.convolve(kernel.osb_modulator(NPR1, SIZE).modulate(a), [1, 0.99])
    samples += random_cells(rng, len(samples)) * np.sqrt(0.5)
    receiver = kernel.osb_receiver(NPR1, SIZE, degree=degree)
    response = np.fft.fft([1, 0.99], receiver.response_size)
    zero_forced, mmse = (receiver.demodulate(samples, response, noise) for noise in (0, 0.5))
    assert error_db(mmse, a) < error_db(zero_forced, a) - 3
    assert np.sum(mmse * a, axis=0) / np.sum(a * a, axis=0) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("degree", [None, 0, 1, 2])
@pytest.mark.parametrize(("name", "block_symbols"), [("npr1", 6), ("npr1", 4), ("phydyas", 14)])
def test_sliding_windows_undo_a_delay_up_to_the_last_symbol(rng, name, block_symbols, degree):
    pulse = pulses.by_name(name, SIZE)
    a = pam_symbols(rng, 31, SIZE, range(SIZE))
    receiver = kernel.sliding_osb_receiver(pulse, SIZE, block_symbols, None, degree)
    late = SIZE // 4
    samples = np.pad(kernel.oqam_modulator(pulse, SIZE).modulate(a), (late, 0))
    response = turn(-late * np.fft.fftfreq(receiver.response_size))
    assert error_db(receiver.demodulate(samples, 31, response), a) < -58


@pytest.mark.parametrize("degree", ["none", 0, 1, 2])
def test_the_link_follows_a_drift_within_a_block(rng, degree):
    profile = profiles.load("fbmc-osb").replace({"waveform.degree": degree})
    samples = impaired(rng, joined(bursts("fbmc", [rng.bytes(8192)])), 30, 0, 150)
    (burst,) = receive(profile, samples)
    assert burst.evm_db < (-20 if degree == 0 else -29)


@pytest.mark.parametrize("delta", [None, 6])
def test_each_user_comes_out_despite_its_delay_offset_and_channel(rng, delta):
    size, symbols = 128, 20
    pulse = pulses.npr1(size)
    users = [
        kernel.band_user(range(-50, -20), -40, 0.3 / size),
        kernel.band_user(range(-10, 15), 3 * size + 21, -1.4 / size),
        kernel.band_user(range(25, 60), size - 30, 0),
    ]
    receiver = kernel.multiuser_receiver(pulse, size, users, 3, delta)
    assert receiver.rows_late == [0, 3, 1]
    samples, sent, response = np.zeros(20 * size, complex), [], []
    for user in users:
        sent.append(pam_symbols(rng, symbols, size, user.carriers))
        sent[-1][0] = 0
        taps = [1, 0.3 * turn(rng.random())]
        burst = np.convolve(models.oqam(sent[-1], pulse), taps)
        times = int(user.delay) + np.arange(len(burst))
        samples[times] += burst * turn(user.frequency * times)
        shifted = taps * turn(user.frequency * np.arange(2))
        response.append(np.fft.fft(shifted, 3 * size))
    heard = receiver.demodulate(samples, response=np.concatenate(response))
    for user, a, late in zip(users, sent, receiver.rows_late, strict=True):
        own = heard[2 * late :][:symbols, user.carriers]
        assert error_db(own, a[:, user.carriers]) < -52


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kernel.osb_receiver(NPR1, SIZE, 0), "block_symbols is 0"),
        (lambda: kernel.osb_receiver(NPR1, SIZE, 7, 3, 3), "degree is 3"),
        (lambda: kernel.osb_receiver(NPR1, SIZE, 2, 3, 2), "less than block_symbols"),
        (lambda: kernel.osb_receiver(NPR1[1:], SIZE), "the length of pulse is 31"),
        (lambda: kernel.osb_receiver(NPR1, SIZE).demodulate(np.ones(128), [1]), r"\(7, 128\)"),
        (lambda: kernel.osb_modulator(NPR1, SIZE).modulate(np.ones((8, SIZE))), "multiple of 7"),
        (
            lambda: kernel.sliding_osb_receiver(NPR1, SIZE, 7),
            "block_symbols is 7, but must be even",
        ),
        (lambda: kernel.multiuser_receiver(NPR1, SIZE, []), "the number of users is 0"),
        (lambda: kernel.multiuser_receiver(NPR1, SIZE, [kernel.band_user([1])] * 2), "two users"),
        (lambda: kernel.multiuser_receiver(NPR1, SIZE, [kernel.band_user([1], -17)]), "delay"),
    ],
)
def test_a_wrong_parameter_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
