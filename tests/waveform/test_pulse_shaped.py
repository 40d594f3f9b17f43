# SPDX-License-Identifier: GPL-3.0-or-later
"""The pulse-shaped modem, pulse files, and both in profiles."""

import json
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pulse_models as model
import pytest
from gnuradio.postofdm import channels, kernel, profiles, pulses
from link_helpers import BURST_POWER, bursts, impaired, joined, payloads, receive, received_data
from waveform_models import error_db, random_cells

# FFT size, hop, the two lengths, the offset and the guard.
SHAPES = [
    (16, 20, 60, 60, 3, 4),
    (16, 16, 7, 7, 0, 0),
    (12, 17, 17, 70, -25, 0),
    (15, 40, 90, 21, 33, 9),
    (16, 20, 16, 20, 0, 4),
]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_modem_follows_its_equations(shape):
    rng = np.random.default_rng(1)
    pair = model.random_pair(rng, *shape)
    grid = random_cells(rng, 7, pair.fft_size)
    samples = kernel.pulse_shaped_modulator(pair).modulate(grid)
    assert error_db(samples, model.modulate(pair, grid)) < -120

    heard, response = random_cells(rng, len(samples)), 2 + random_cells(rng, 7, pair.fft_size) / 2
    cells = kernel.pulse_shaped_demodulator(pair).demodulate(heard, response=response)
    assert error_db(cells, model.demodulate(pair, heard, 7) / response) < -115


@pytest.mark.parametrize("make", [pulses.design_fmt, pulses.drrc, pulses.cp_ofdm, pulses.zp_ofdm])
def test_back_to_back_is_identity(make):
    pair, grid = make(64, 75), random_cells(np.random.default_rng(2), 9, 64)
    samples = kernel.pulse_shaped_modulator(pair).modulate(grid)
    assert error_db(kernel.pulse_shaped_demodulator(pair).demodulate(samples), grid) < -120


def test_variances_are_those_of_the_cells():
    demodulator = kernel.pulse_shaped_demodulator(pulses.load_pair("pops"))
    noise = random_cells(np.random.default_rng(3), 50_000)
    cells, variances = demodulator.demodulate_rows(noise, None, np.full(512, 0.5j), 1)
    assert np.mean(np.abs(cells) ** 2) == pytest.approx(variances.mean(), rel=0.03)


def test_the_channel_is_taken_where_the_pulse_is():
    pair = pulses.design_fmt(64, 72)
    centre = np.average(np.arange(144), weights=pair.tx**2)
    times = kernel.pulse_shaped_demodulator(pair).response_times(2)
    assert times == pytest.approx([centre, centre + 72]) and centre < 50


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hop": 10}, "hop is 10, but must be a whole number from 16"),
        ({"tx": np.zeros(20)}, "tx must have finite taps"),
        ({"rx": [1, np.nan]}, "rx must have finite taps"),
        ({"tx": np.ones(20) * 1j}, "tx must be one row of real numbers"),
        ({"guard": 17}, "guard is 17"),
        ({"rx_offset": 22}, "the correlation of tx and rx is 0"),
    ],
)
def test_a_wrong_pair_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        kernel.pulse_shaped_demodulator(replace(pulses.cp_ofdm(16, 20), **changes))


def test_taps_are_not_a_pair():
    with pytest.raises(ValueError, match=r"must be pulses\.PulsePair"):
        kernel.pulse_shaped_modulator(np.ones(8))


@pytest.fixture
def saved(tmp_path):
    pair = replace(pulses.design_pops(64, 80, 160, [0, 5], [1, 1], 2e-4, 30), sample_rate=1e6)
    pulses.save_pair(tmp_path / "mine.json", pair)
    return pair, tmp_path / "mine.json"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_gives_the_same_pair_however_it_was_saved(saved, encoding):
    pair, path = saved
    path.write_text(path.read_text().replace('"hop"', '"Hop"'), encoding, newline="\r\n")
    assert pulses.load_pair(path) == pair
    assert pulses.load_pair(str(path)).design == pair.design


def test_the_least_file_has_one_pulse_for_both_ends(tmp_path):
    (tmp_path / "least").write_text('{"fft_size": 4, "hop": 5, "tx": [1, 2, 3, 2, 1]}')
    taps = [1, 2, 3, 2, 1]
    assert pulses.load_pair(tmp_path / "least") == pulses.PulsePair(taps, taps, 4, 5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "its format is 2, but this release reads up to 1"),
        ('"guard"', '"gaurd"', "unknown key gaurd; did you mean 'guard'"),
        ('"hop": 80', '"hop": 80, "hop": 72', "hop is given twice"),
        ('"hop": 80,', '"hop": 80', "line 7, column 3: expecting ','"),
        ('"tx": [', '"tx": [1, NaN, ', "tap 1 of tx is nan"),
        ('"pulse pair"', '"constellation"', "content is 'constellation'"),
        ('"fft_size": 64', '"fft_size": 128', "hop is 80, but must be"),
    ],
)
def test_a_mistake_in_a_file_is_named(saved, old, new, message):
    _, path = saved
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(ValueError, match=rf"mine\.json.*{message}"):
        pulses.load_pair(path)


def test_a_profile_keeps_the_pulses_of_its_file(saved):
    pair, path = saved
    text = 'fft_size = 64\n[waveform]\nname = "pulse-shaped"\npulse = "mine.json"\n'
    (own := path.with_name("own.toml")).write_text(text)
    profile = profiles.load(own)
    assert profile.waveform.pair == pair
    path.unlink()
    own.write_text(profile.to_toml())
    carried = profiles.from_dict(json.loads(json.dumps(profile.to_dict())), folder=None)
    assert carried == profiles.load(own) == pickle.loads(pickle.dumps(profile)) == profile


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("pops", {"waveform.pulse": "mine.json"}, "fft_size is 512, but must be the pulse's, 64"),
        ("pops", {"waveform.pulse": "pop"}, "must be a pulse file or one of bfdm, fmt, pops"),
        ("fbmc", {"waveform.pulse": "mine.json"}, 'needs the waveform "pulse-shaped"'),
    ],
)
def test_a_mistake_in_a_profile_is_named(saved, name, changes, message):
    with pytest.raises(ValueError, match=message):
        profiles.load(name).replace(changes, saved[1].parent)


def test_a_strangers_profile_cannot_name_a_file(saved):
    values = {"fft_size": 64, "waveform": {"name": "pulse-shaped", "pulse": str(saved[1])}}
    with pytest.raises(ValueError, match="not the name of a file"):
        profiles.from_dict(values, folder=None)


ECHOES = channels.Scattering(range(7), 0.7 ** np.arange(7), 1e-4)
DESIGNS = {
    "short POPS": lambda: pulses.design_pops_for(ECHOES, 128, 144, 144, 25),
    "longer rx": lambda: pulses.design_pops_for(ECHOES, 128, 144, (144, 432), 25, starts=1),
    "shorter rx": lambda: pulses.design_pops_for(ECHOES, 128, 144, (432, 144), 25, starts=1),
    "Hermite": lambda: pulses.design_hermite(ECHOES, 128, 160, biorthogonal=False, starts=1),
    "dRRC": lambda: pulses.drrc(128, 144),
    "wide FMT": lambda: pulses.design_fmt(128, 255),
    "ZP-OFDM": lambda: pulses.zp_ofdm(128, 144),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_any_design_carries_the_link(name):
    profile, rng = profiles.load("fbmc").with_pulse(DESIGNS[name]()), np.random.default_rng(4)
    assert (profile.fft_size, len(profile.carriers)) == (128, 76)
    packets = payloads(rng, [1, 300, 1000] * 3)
    signal = joined(bursts(profile, packets))
    samples = impaired(rng, signal, 14, 50e3, 30, paths={0: 1, 4.5: 0.6j})
    assert received_data(profile, samples) == packets


def test_fast_fading_is_not_taken_for_a_carrier_offset():
    profile = profiles.load("pops").replace({"pilots.row_spacing": 2})
    signal = joined(bursts(profile, payloads(np.random.default_rng(5), [8000] * 40)))
    heard = channels.by_name("etu", doppler=1000).chain(7.68e6, BURST_POWER, 30).run(signal, 1)
    offsets = [burst.carrier_offset * 7.68e6 for burst in receive(profile, heard)]
    # A phase that turns by half a cycle in four rows of pilots would read as 750 Hz.
    assert len(offsets) == 40
    assert np.abs(offsets).max() < 680


def test_importing_the_module_loads_no_optimiser():
    heavy = "{'scipy.optimize', 'scipy.signal', 'scipy.linalg', 'scipy.special', 'matplotlib'}"
    code = f"import sys, gnuradio.postofdm; sys.exit(str({heavy} & set(sys.modules) or '') or 0)"
    subprocess.run([sys.executable, "-c", code], check=True)
