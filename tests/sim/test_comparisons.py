# SPDX-License-Identifier: GPL-3.0-or-later
"""Gains in dB, equal bit rates, colours, and the example scenarios by name."""

import math
from pathlib import Path

import pytest
from gnuradio.postofdm import InputError, profiles, sim
from gnuradio.postofdm.report import colour_of, colours_of
from gnuradio.postofdm.sim.gains import level_at
from gnuradio.postofdm.sim.summary import received_plots


def uncoded(names, **more):
    keys = {"kind": "grid", "profiles": names, "measure": "ber", "stop": {"trials": 100}}
    return sim.run(keys | {"sweep": {"ebn0_db": range(2, 10)}} | more, workers=1)


def test_the_gain_over_a_long_prefix_is_its_energy():
    results = uncoded(["fbmc", {"base": "ofdm", "waveform.cyclic_prefix": 256}])
    (gain,) = results.gains(1e-2)
    assert (gain.values, gain.baseline) == ({"profile": "fbmc"}, "ofdm")
    assert gain.gain_db == pytest.approx(10 * math.log10(1.5), abs=0.08)
    assert gain.level_db == pytest.approx(4.32, abs=0.08)
    assert gain.bit_rate_ratio == pytest.approx(1.5)
    assert math.isnan(results.gains(1e-9)[0].gain_db)
    assert results.to_dict()["gains"][0]["rate"] == 1e-2
    assert "Gain at equal error rates" in [section.title for section in results.page().sections]
    with pytest.raises(InputError, match="between 0 and 1"):
        results.gains(10)


def test_a_level_is_read_from_the_clean_end_of_either_slope():
    rates = [sim.Estimate(value, 0, 1, 1000 * value, 1000) for value in (0.5, 0.005, 0.1, 0.001)]
    assert level_at([0, 1, 2, 3], rates, 0.01) == pytest.approx(2.5)
    assert level_at([3, 2, 1, 0], rates, 0.01) == pytest.approx(0.5)


def test_a_profile_keeps_its_colour_whatever_stands_beside_it():
    for names in (["ofdm", "fbmc"], ["ufofdm", {"base": "fbmc", "name": "mine"}, "ofdm"], ["ofdm"]):
        (plot,) = received_plots(uncoded(names, stop={"trials": 2}))
        assert [each.colour for each in plot.series] == [colour_of(s.label) for s in plot.series]
    names = [*profiles.names(), *"abcdefgh"]
    assert len(set(colours_of(names).values())) == len(names)


def test_modes_at_a_rate_are_the_slowest_that_reach_it():
    modes = sim.modes_at_rate(profiles.load("ofdm"), 8e6, "convolutional")
    found = {mode.constellation: mode.code_rate for mode in modes}
    assert "qpsk" not in found and (found["16qam"], found["256qam"]) == ("2/3", "1/2")
    assert modes[0].replace({"payload.code_rate": "1/2"}).bit_rate < 8e6 <= modes[0].bit_rate


def test_examples_are_listed_and_found_by_name(tmp_path, monkeypatch, run):
    monkeypatch.chdir(tmp_path)
    listed = {each["name"]: each["title"] for each in run("sim --list")["scenarios"]}
    assert sim.load("fast_vehicle").name == listed["fast-vehicle"]
    assert "did you mean 'overview'" in run("sim overveiw", status=2)["error"]
    assert "SCENARIO is required" in run("sim", status=2)["error"]
    Path("overview").write_text('name = "mine"')
    assert sim.load("overview").name == "mine"
