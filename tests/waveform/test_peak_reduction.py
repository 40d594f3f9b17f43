# SPDX-License-Identifier: GPL-3.0-or-later
"""The peak reducer against a numpy model, and in the link, the commands and the simulator."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from command_helpers import DATA, result_of, started
from gnuradio.postofdm import kernel, profiles, sim
from gnuradio.postofdm.inputs import carriers as carrier_maps
from peak_models import band_noise, level_db, oversampled, papr_db

MAPS = [
    "-150..-1, 1..150",
    "-200..-100, 40..140",
    "100..240",
    "-6..-1, 1..6",
    "-240..-200, -20, 3..30, 34..60",
]


def test_a_lone_peak_loses_its_excess_by_a_pulse_within_the_band():
    """The model is the least change within the band that takes the peak down to the limit."""
    size, place = 4096, 2000.25
    frequency = np.fft.fftfreq(size)
    pulse = np.fft.ifft((abs(frequency - 0.1) < 0.25) * np.exp(-2j * np.pi * frequency * place))
    pulse /= abs(oversampled(pulse)).max()
    signal = np.exp(2j * np.pi * (np.arange(size) - place) / 8) + 3 * pulse
    reduced = kernel.peak_reducer(6, 512, range(-76, 179)).reduce(signal)
    model = signal - (4 - 10 ** (6 / 20) * np.sqrt(np.mean(abs(signal) ** 2))) * pulse
    assert np.sum(abs(reduced - model) ** 2) < 0.1 * np.sum(abs(signal - model) ** 2)


@pytest.mark.parametrize("limit_db", [4, 6, 8])
@pytest.mark.parametrize("text", MAPS)
def test_peaks_fall_and_the_spectrum_stays_within_the_carriers(text, limit_db):
    carriers = carrier_maps.parse(text, 512)
    signal = np.pad(band_noise(carriers, 512, 60_000), 2000)
    reduced = kernel.peak_reducer(limit_db, 512, carriers).reduce(signal)
    assert papr_db(signal) > 8.3
    assert limit_db - 0.1 < papr_db(reduced) < limit_db + 0.25
    change = abs(np.fft.fft(reduced - signal)) ** 2
    bins = np.fft.fftfreq(len(change), 1 / 512)
    outside = abs(bins[:, None] - np.array(carriers)[None, :]).min(axis=1) > 1
    assert 10 * np.log10(change[outside].sum() / change.sum()) < -85


def test_the_distortion_is_that_of_gaussian_theory():
    """Peaks above r times the RMS come at Rice's rate, and exceed it by 1 / (2 r)."""
    carriers = carrier_maps.parse(300, 512)
    signal = band_noise(carriers, 512, 400_000)
    reduced = kernel.peak_reducer(7, 512, carriers).reduce(signal)
    r = 10 ** (7 / 20)
    theory = np.sqrt(np.pi / 3) * r * np.exp(-(r**2)) * 2 / (2 * r) ** 2
    assert level_db(reduced - signal) - level_db(signal) == pytest.approx(
        10 * np.log10(theory), abs=1
    )


def test_what_is_within_the_limit_passes_unchanged():
    reducer = kernel.peak_reducer(20, 512)
    for signal in (band_noise(range(-99, 99), 512, 5000), np.zeros(9), np.ones(1), np.zeros(0)):
        assert np.array_equal(reducer.reduce(signal), signal.astype(np.complex64))


def test_a_limit_that_cannot_be_met_keeps_part_of_the_signal():
    signal = np.pad(band_noise(range(-99, 99), 512, 1000), 10_000)
    reduced = kernel.peak_reducer(3, 512, range(-99, 99)).reduce(signal)
    assert level_db(reduced) > level_db(signal) - 20


@pytest.mark.parametrize("name", profiles.names())
def test_every_burst_keeps_the_limit_and_arrives(name):
    profile = profiles.load(name).replace({"max_papr_db": 6, "payload.constellation": "qpsk"})
    transmitter, receiver = profile.transmitter(), kernel.burst_receiver(profile.burst_format())
    rng = np.random.default_rng(1)
    for data in [*map(rng.bytes, (1, 17, 100, 1000, 8192)), bytes(1000)]:
        burst = transmitter.transmit(data, profile.mode)
        assert len(burst) == profile.burst_samples(len(data))
        assert papr_db(burst) <= 6.3
        assert level_db(burst) == pytest.approx(20 * np.log10(profiles.BURST_RMS), abs=0.01)
        assert [got.data for got in receiver.push(burst) + receiver.flush()] == [data]


def test_the_gain_is_that_of_the_undistorted_part():
    plain = profiles.load("fbmc")
    senders = plain.transmitter(), plain.replace({"max_papr_db": 4}).transmitter()
    before, after = (sender.transmit(bytes(1000), plain.mode) / sender.gain for sender in senders)
    assert np.vdot(before, after) / np.vdot(before, before) == pytest.approx(1, abs=1e-3)


def test_the_key_is_written_only_where_it_is_set():
    plain = profiles.load("fbmc")
    limited = profiles.from_dict({"base": "fbmc", "max_papr_db": 6.5})
    assert "max_papr_db" not in plain.to_toml()
    assert profiles.from_dict(tomllib.loads(limited.to_toml())) == limited
    assert limited.replace({"max_papr_db": "None"}).max_papr_db is None


@pytest.mark.parametrize("value", [0, 2.9, 21, True, "six", [6]])
def test_a_wrong_limit_is_refused(value):
    with pytest.raises(ValueError, match=r'max_papr_db is .*, but must be from 3 to 20, or "none"'):
        profiles.load("fbmc").replace({"max_papr_db": value})


def test_a_limit_too_low_for_the_payload_is_warned_of_with_one_that_works():
    dense = profiles.load("fbmc").replace({"payload.constellation": "256qam", "max_papr_db": 5})
    (warning,) = dense.warnings()
    enough = float(warning.split("raise it to ")[1].split()[0])
    assert "a peak limit of 5 dB distorts 256qam" in warning
    assert dense.replace({"max_papr_db": enough}).warnings() == []


def test_a_limit_that_loses_only_short_packets_is_warned_of():
    changes = {"payload.constellation": "16qam", "payload.code_rate": "3/4", "max_papr_db": 6}
    (warning,) = profiles.load("pops").replace(changes).warnings()
    assert "short packets" in warning


def test_tx_limits_the_peaks_and_rx_need_not_know(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sent").write_bytes(DATA)
    for line in ("tx sent take.cf32 --max-papr 6dB --json", "rx take.cf32 got --json"):
        with started(line) as process:
            result_of(process)
    assert papr_db(np.fromfile("take.cf32", np.complex64)) <= 6.3
    assert Path("got").read_bytes() == DATA
    with started("link sent got --max-papr 2") as process:
        assert b"from 3 to 20 dB, or none" in process.communicate()[1]


@pytest.mark.parametrize("kind", ["link", "grid", "frames", "multiuser"])
def test_the_simulator_sends_with_the_limit(kind):
    sweep = {"profile.max_papr_db": ["none", 6]}
    scenario = {"kind": kind, "profiles": ["fbmc"], "sweep": sweep, "stop": {"trials": 5}}
    plain, limited = sim.run(scenario, workers=1).points
    assert plain["evm_db"].value < -35
    assert limited["evm_db"].value == pytest.approx(-23, abs=2)
    if kind in ("link", "grid"):
        assert limited["papr_db"].value < 6.4 < 8 < plain["papr_db"].value
