# SPDX-License-Identifier: GPL-3.0-or-later
"""What the simulator measures, against figures worked out in other ways."""

import math

import numpy as np
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import profiles, sim
from gnuradio.postofdm.sim.chunks import Chunk, run_chunk
from gnuradio.postofdm.sim.theory import qam_ber


def points(trials=10, **keys):
    return sim.run({"profiles": ["ofdm"], "stop": {"trials": trials}, **keys}, workers=1).points


def grid(key, **keys):
    return [result[key].value for result in points(kind="grid", **keys)]


def db(ratio):
    return 10 * math.log10(ratio)


@pytest.mark.parametrize("name", profiles.names())
def test_every_profile_gets_through_the_link(name):
    keys = {"channel": "epa", "snr_db": 40, "sweep": {"knowledge": ["perfect", "estimated"]}}
    for result in points(3, profiles=[name], **keys):
        assert result["packet_loss"].value == result["ber"].value == 0
        assert 1e6 * result["goodput_mbps"].value == pytest.approx(profiles.load(name).bit_rate)


@pytest.mark.parametrize("name", profiles.names())
def test_fading_costs_no_profile_its_grid(name):
    keys = {"profiles": [name], "sweep": {"channel.name": ["awgn", "epa"]}}
    plain, faded = grid("sir_db", trials=5, **keys)
    assert faded > min(plain - 2, 30)


@pytest.mark.parametrize("kind", ["grid", "link"])
def test_a_trial_does_not_depend_on_those_before_it(kind):
    channel = {"name": "etu", "phase_noise": 50, "clock_offset_ppm": 5, "dc_offset_db": -20}
    channel |= {"tone_db": -9, "impulse_db": 0, "carrier_leak_db": -20, "gain_step_db": 2}
    scenario = {"kind": kind, "channel": channel, "snr_db": 6, "neighbour": {}}
    simulation = sim.load(scenario).points[0].simulation

    def sums(trials):
        return run_chunk(Chunk(simulation, 1, trials, ""), postofdm.__version__)

    apart = sums(range(1))
    for index in range(1, 5):
        apart.merge(sums(range(index, index + 1)))
    assert apart.to_dict() == sums(range(5)).to_dict()


@pytest.mark.parametrize(("name", "prefix"), [("ofdm", 36), ("fbmc", 0)])
def test_noise_measures_count_the_prefix_and_the_empty_carriers(name, prefix):
    keys = {"profiles": [name], "profile": {"payload.constellation": "16qam"}}
    overhead = db(1 + prefix / 512)
    assert grid("evm_db", snr_db=20, **keys) == pytest.approx([-20 - db(512 / 300)], abs=0.12)
    assert grid("evm_db", esn0_db=20, **keys) == pytest.approx([-20 + overhead], abs=0.12)
    assert grid("evm_db", ebn0_db=14, **keys) == pytest.approx([-14 - db(4) + overhead], abs=0.12)


def test_the_links_eb_counts_the_whole_burst():
    (result,) = points(ebn0_db=15, knowledge="perfect")
    snr_db = 15 + db(8000 / profiles.load("ofdm").burst_samples(1000))
    assert result.noise["snr_db"] == pytest.approx(snr_db)
    assert result["evm_db"].value == pytest.approx(-snr_db - db(512 / 300), abs=0.3)


def test_missed_bursts_lose_half_their_bits():
    (result,) = points(snr_db=-20)
    assert (result["packet_loss"].value, result["goodput_mbps"].value) == (1, 0)
    assert result["ber"].value == pytest.approx(0.5, abs=0.01)
    assert math.isnan(result["evm_db"].value)


def test_all_waveforms_meet_the_same_moment_of_the_same_fading():
    keys = {
        "channel": {"name": "rayleigh", "doppler": 200},
        "esn0_db": 5,
        "sweep": {"seed": range(8)},
    }
    found = grid("evm_db", trials=1, profiles=["ofdm", "fbmc", "fbmc-phydyas"], **keys)
    by_profile = np.reshape(found, (3, 8))
    assert np.ptp(by_profile[0]) > 6
    assert np.median(np.ptp(by_profile, axis=0)) < 0.4


def test_sir_against_timing_offset():
    fs = {"base": "fbmc", "name": "fs", "waveform.receiver": "fs"}
    found = grid("sir_db", profiles=[fs, "fbmc"], sweep={"timing_offset_samples": [0, 41, 128]})
    assert found == pytest.approx([55.5, 31.2, 9.1, 45.1, 45.1, 45.1], abs=0.5)
    inside, beyond = grid("sir_db", sweep={"timing_offset_samples": [-36, 8]})
    assert inside > 100
    assert beyond == pytest.approx(15.3, abs=0.5)


def test_mmse_beats_zero_forcing_behind_a_wide_window():
    keys = {"profiles": ["fbmc"], "channel": "etu", "esn0_db": 5}
    zero_forcing, mmse = grid("evm_db", sweep={"equaliser": ["zf", "mmse"]}, **keys)
    assert mmse < zero_forcing - 0.1


def test_a_known_carrier_offset_leaves_only_its_interference():
    wanted = np.sinc(0.05) ** 2
    error = 1 - wanted + (1 - wanted**0.5) ** 2
    assert grid("sir_db", channel={"carrier_offset": 750}) == pytest.approx([-db(error)], abs=0.3)


@pytest.mark.parametrize(
    ("channel", "least"),
    [
        ({"delays": [100 / 7.68e6, 110 / 7.68e6], "powers_db": [0, -3], "doppler": 0}, 100),
        ({"clock_offset_ppm": -20}, 40),
        ({"phase_noise": 10}, 27),
        ({"amplifier_backoff_db": 3}, 17),
        ({"gain_step_db": 12, "gain_step_rate": 0.01}, 100),
    ],
)
@pytest.mark.parametrize("kind", ["grid", "link"])
def test_perfect_knowledge_covers_delay_drift_phase_and_gain(kind, channel, least):
    assert points(kind=kind, channel=channel)[0]["sir_db"].value > least


def test_a_tone_on_the_grid_shows_its_power():
    keys = {"channel": {"tone_frequency": 450e3}, "sweep": {"channel.tone_db": [-20, 0]}}
    assert grid("sir_db", **keys) == pytest.approx([20, 0], abs=0.2)


@pytest.mark.parametrize("fault", [{"tone_db": 10}, {"impulse_db": 14}, {"gain_step_db": 6}])
def test_the_links_receiver_meets_interference_and_copes(fault):
    clean, dirty = (points(20, channel=each, snr_db=28)[0] for each in ({}, fault))
    # With one seed, only the fault can make a difference.
    assert dirty["evm_db"].value > clean["evm_db"].value
    assert dirty["packet_loss"].value <= 0.1


def test_doppler_gives_ofdm_its_closed_form_interference():
    channel = {"name": "rayleigh", "doppler": 750}
    (found,) = grid("sir_db", trials=200, channel=channel, measure=["sir"])
    assert found == pytest.approx(-db((np.pi * 0.05) ** 2 / 6), abs=0.8)


def test_an_ofdm_neighbour_is_harmless_only_in_step():
    sweep = {"neighbour.delay_samples": [0, 36, 548, 200, -10, "random"]}
    found = grid("sir_db", sweep=sweep)
    assert min(found[:3]) > 100
    assert max(found[3:]) < 50
    assert grid("sir_db", neighbour={"delay_samples": 0, "carrier_offset": 3000})[0] < 40


@pytest.mark.parametrize("side", ["upper", "lower"])
def test_a_neighbour_moved_onto_the_user_shows_its_power(side):
    shift = (-1 if side == "upper" else 1) * 26 * 15e3
    neighbour = {"side": side, "power_db": -7, "carrier_offset": shift, "delay_samples": 0}
    for kind, tolerance in (("grid", 0.05), ("link", 0.7)):
        (result,) = points(3, kind=kind, profile={"carriers": "1..24"}, neighbour=neighbour)
        assert result["sir_db"].value == pytest.approx(7, abs=tolerance)


def test_filtered_waveforms_shrug_off_a_neighbour():
    keys = {"profile": {"carriers": "1..36"}, "neighbour": {}}
    ofdm, short, long = grid("sir_db", profiles=["ofdm", "fbmc", "fbmc-phydyas"], **keys)
    assert ofdm + 12 < short < long - 12
    keys["neighbour"] = {"profile": "ofdm"}
    assert grid("sir_db", profiles=["fbmc-phydyas"], **keys)[0] < ofdm + 6


def test_ofdms_spectrum_and_leakage_follow_the_dirichlet_kernel():
    (result,) = points(100, kind="grid", profile={"carriers": "1..90"})

    def density(carriers):
        distance = (carriers[:, None] - np.arange(1, 91)) / 512
        return ((np.sinc(548 * distance) / np.sinc(distance)) ** 2).sum(axis=1)

    band = np.arange(0.55, 90.5, 0.1)
    aclr_db = db(density(band).sum() / density(band + 100).sum())
    assert result["aclr_db"].value == pytest.approx(aclr_db, abs=0.3)
    spectrum = next(trace for trace in result.traces if trace.name == "spectrum")
    for carrier in (-200, -30, 40, 120):
        level = db(density(carrier + np.linspace(-0.5, 0.5, 9)).mean() / density(band).mean())
        assert np.interp(carrier * 0.015, spectrum.x, spectrum.y) == pytest.approx(level, abs=1.2)


def test_many_carriers_have_exponential_power_and_an_amplifier_trades_it_for_leakage():
    keys = {"profiles": ["fbmc"], "sweep": {"channel.amplifier_backoff_db": [60, 3]}}
    linear, pressed = points(100, kind="grid", **keys)
    levels = next(trace for trace in linear.traces if trace.name == "power-ccdf")
    assert np.interp([3, 7], levels.x, levels.y) == pytest.approx(
        np.exp(-(10 ** np.array([0.3, 0.7]))), rel=0.1
    )
    # The largest of about 2.8 independent values for each of the 1200 cells.
    assert linear["papr_db"].value == pytest.approx(db(math.log(2.8 * 1200) + 0.58), abs=0.3)
    assert pressed["papr_db"].value < linear["papr_db"].value - 3
    assert pressed["aclr_db"].value < 35 < 70 < linear["aclr_db"].value


def several_users(key, trials=10, **keys):
    return [result[key] for result in points(trials, kind="multiuser", profiles="fbmc", **keys)]


def test_users_on_one_fft_have_the_error_rate_of_theory():
    keys = {"max_carrier_offset": 1500, "profile": {"payload.constellation": "16qam"}}
    (ber,) = several_users("ber", 40, ebn0_db=6, **keys)
    assert ber.total == 40 * 4 * (300 - 2 * 2) * 4
    assert ber.value == pytest.approx(qam_ber(16, 6), rel=0.05)


def test_users_on_one_fft_interfere_only_out_of_step_and_close_together():
    sweep = {"max_delay_samples": [0, 512], "guard_carriers": [0, 8]}
    in_step, close, *apart = (sir.value for sir in several_users("sir_db", users=4, sweep=sweep))
    assert [in_step, *apart] == pytest.approx([45.1] * 3, abs=0.5)
    assert close < 30


def test_each_user_is_equalised_for_its_own_moment_of_its_own_fading():
    keys = {"channel": {"name": "eva", "doppler": 300}, "profile": {"waveform.upsampling": 3}}
    (alone,) = grid("sir_db", trials=60, profiles="fbmc", **keys)
    (shared,) = several_users("sir_db", 20, guard_carriers=8, max_carrier_offset=20e3, **keys)
    assert shared.value == pytest.approx(alone, abs=1.5)
