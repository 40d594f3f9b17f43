# SPDX-License-Identifier: GPL-3.0-or-later
"""Block Alamouti and Alamouti OFDM against models of their equations."""

import numpy as np
import pytest
import waveform_models as models
from gnuradio.postofdm import kernel, pulses, sim
from scipy.special import comb
from waveform_models import as_real_symbols, error_db, pam_symbols, random_cells

SIZE = 32
NPR1 = pulses.npr1(SIZE)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize(("name", "symbols"), [("qmf1", 7), ("qmf1", 4), ("phydyas", 3)])
def test_a_frame_equals_its_definition(rng, name, symbols):
    pulse, a = pulses.by_name(name, SIZE), rng.normal(size=(2 * symbols, SIZE))
    ours = kernel.alamouti_modulator(pulse, SIZE, symbols).modulate(a)
    assert error_db(ours, models.alamouti_frame(a, pulse)) < -100


def test_pilots_fill_the_slot(rng):
    pilots = rng.normal(size=(2, SIZE))
    frame = kernel.alamouti_modulator(NPR1, SIZE, 7, pilots).modulate(np.zeros((14, SIZE)))
    expected = [np.pad(models.oqam(row[None], NPR1), 4 * SIZE) for row in pilots]
    assert error_db(frame, np.array(expected)) < -100


@pytest.mark.parametrize("level", [1, 1e-9, 1e9])
@pytest.mark.parametrize("equaliser", ["constant", "varying"])
@pytest.mark.parametrize(("symbols", "antennas"), [(7, 2), (7, 1), (4, 2)])
def test_the_receiver_equals_the_pseudo_inverse(rng, symbols, antennas, equaliser, level):
    receiver = kernel.alamouti_receiver(NPR1, SIZE, symbols, antennas, equaliser, None)
    length = receiver.frame_length
    mean, slope = level * random_cells(rng, 2, antennas, 2, receiver.response_size)
    # Without nulls, in which any inverse loses single precision's digits.
    mean *= level / abs(mean)

    def line(time):
        return mean + 0.3 * slope * (time / length - 0.5)

    frame = level * random_cells(rng, antennas, length)
    assumed = line if equaliser == "varying" else lambda time: mean
    ours = receiver.demodulate(frame, [line(time) for time in receiver.response_times(1)])
    assert error_db(ours, models.alamouti_receiver(frame, NPR1, SIZE, symbols, assumed)) < -90


@pytest.mark.parametrize("symbols", [7, 4])
def test_back_to_back_over_several_frames(rng, symbols):
    a = pam_symbols(rng, 6 * symbols, SIZE, range(SIZE))
    both = kernel.alamouti_modulator(NPR1, SIZE, symbols).modulate(a).sum(axis=0)
    assert error_db(kernel.alamouti_receiver(NPR1, SIZE, symbols, 1).demodulate(both), a) < -44


def test_no_channel_at_all_gives_zeros(rng):
    receiver = kernel.alamouti_receiver(NPR1, SIZE)
    heard = receiver.demodulate(random_cells(rng, 2, 9 * SIZE), np.zeros((2, 2, 4 * SIZE)))
    assert heard.shape == (14, SIZE) and not heard.any()


def test_ofdm_pairs_its_carriers_in_ascending_order(rng):
    x = random_cells(rng, 3, SIZE)
    grids = np.zeros((2, 3, SIZE), complex)
    for low, high in ((-3, -1), (1, 2)):
        grids[:, :, low] = x[:, low], x[:, high]
        grids[:, :, high] = -x[:, high].conj(), x[:, low].conj()
    ours = kernel.ofdm_alamouti_modulator(SIZE, 4, [2, -1, 1, -3]).modulate(as_real_symbols(x))
    assert error_db(ours, np.array([models.ofdm(grid, 4) for grid in grids])) < -100


@pytest.mark.parametrize("antennas", [1, 2])
def test_ofdm_is_exact_with_the_varying_equaliser_only(rng, antennas):
    a, taps = rng.normal(size=(6, SIZE)), random_cells(rng, antennas, 2, 4)
    sent = kernel.ofdm_alamouti_modulator(SIZE, 4).modulate(a)
    heard = [sum(map(np.convolve, sent, paths)) for paths in taps]
    constant, varying = (
        kernel.ofdm_alamouti_receiver(SIZE, 4, antennas, name).demodulate(
            heard, np.fft.fft(taps, SIZE)
        )
        for name in ("constant", "varying")
    )
    assert error_db(varying, a) < -100
    assert -35 < error_db(constant, a) < -10


@pytest.mark.parametrize("antennas", [1, 2])
def test_the_simulator_shows_the_diversity_of_theory(antennas):
    scenario = {
        "kind": "frames",
        "profile": {"fft_size": 64, "carriers": 40},
        "tx_antennas": 2,
        "rx_antennas": antennas,
        "channel": {"name": "rayleigh", "doppler": 0},
        "ebn0_db": 2,
        "measure": "ber",
        "stop": {"trials": 400},
    }
    (point,) = sim.run(scenario, workers=1).points
    branches, each = 2 * antennas, 10**0.2 / 2
    p = (1 - np.sqrt(each / (1 + each))) / 2
    theory = p**branches * sum(comb(branches - 1 + k, k) * (1 - p) ** k for k in range(branches))
    assert point["ber"].low < theory < point["ber"].high


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kernel.alamouti_receiver(NPR1, SIZE, antennas=3), "antennas is 3"),
        (lambda: kernel.alamouti_receiver(NPR1, SIZE, equaliser="mmse"), "constant or varying"),
        (lambda: kernel.alamouti_receiver(NPR1, SIZE).demodulate(np.ones(300)), r"\(2, n\)"),
        (lambda: kernel.alamouti_modulator(NPR1, SIZE, 7, np.ones((1, SIZE))), "pilots is 32"),
        (lambda: kernel.ofdm_alamouti_modulator(SIZE, 4, [1, 2, 3]), "is 3, but must be even"),
    ],
)
def test_a_wrong_parameter_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
