# SPDX-License-Identifier: GPL-3.0-or-later
"""Profiles and carrier maps as users write them."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio.postofdm import cli, constellations, profiles, pulses
from gnuradio.postofdm.inputs import carriers
from gnuradio.postofdm.profiles.profile import KEYS

TEXT = """\
fft_size = 256  # größer geht auch
carriers = "-60..-1, 1..60"
[waveform]
name = "oqam"
pulse = "phydyas"
receiver = "fs"
[payload]
constellation = "16qam"
"""
SMEARED = {"fft_size": 512, "hop": 512, "tx": np.hanning(1024).tolist()}


@pytest.mark.parametrize("name", profiles.names())
def test_a_built_in_profile_has_the_usual_numerology_and_survives_saving(name, tmp_path):
    profile = profiles.load(name)
    numerology = (2e6, 256) if name == "fbmc-narrow" else (7.68e6, 512)
    assert (profile.name, profile.sample_rate, profile.fft_size) == (name, *numerology)
    assert len(profile.carriers) / profile.fft_size == pytest.approx(300 / 512, abs=15 / 512)
    assert profile.warnings() == []
    (tmp_path / "copy.toml").write_text(profile.to_toml())
    assert profiles.load(tmp_path / "copy.toml") == profile


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.upper().encode(),
    ],
    ids=["mark", "utf-16", "utf-16 without mark", "crlf", "capitals"],
)
def test_the_way_a_file_was_saved_does_not_matter(saved, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(TEXT)
    clean = profiles.load(path)
    path.write_bytes(saved)
    assert profiles.load(str(path)) == clean
    assert (clean.name, clean.constellation, len(clean.carriers)) == ("mine", "16qam", 120)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fft_sise": 64}, "unknown key fft_sise; did you mean 'fft_size'"),
        ({"payload.constelation": "bpsk"}, "payload.constelation; did you mean 'constellation'"),
        ({"waveform.name": "gfdm"}, "waveform.name is 'gfdm', but must be one of oqam, ofdm"),
        ({"payload.packet_bytes": 9000}, "packet_bytes is 9000, but must be .* 1 to 8192"),
        ({"sample_rate": True}, "sample_rate is True, but must be a number"),
        ({"fft_size": 510}, "fft_size is 510, but must be a multiple of 4"),
        ({"carriers": 6}, "the number of carriers is 6, but must be at least 12"),
        ({"waveform.name": "fbmc"}, "here that is called 'oqam'"),
        ({"waveform.name": "pops"}, "here that is called 'pulse-shaped'"),
        ({"waveform": {"name": "pulse-shaped", "pulse": "hermite"}}, "that is called 'bfdm'"),
        ({"waveform.fft_size": 64}, r"waveform.fft_size; did you mean 'fft_size', above the first"),
        ({"code_rate": "1/2"}, "unknown key code_rate; did you mean 'payload.code_rate'"),
        ({"paylod": {"code_rate": "1/2"}}, "unknown key paylod; did you mean 'payload'"),
        ({"payload.constellation": "k1.csv"}, "points of your own as payload.points"),
        ({"format": 2}, "its format is 2, but this release reads up to 1"),
    ],
)
def test_a_mistake_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        profiles.load("fbmc").replace(changes)


@pytest.mark.parametrize("line", ["profiles p.toml", "tx p.toml out.cs8 --profile p.toml"])
@pytest.mark.parametrize(("tau", "warnings"), [(0.8, 1), (0.95, 0)])
def test_a_payload_too_dense_for_its_packing_is_told(
    line, tau, warnings, tmp_path, monkeypatch, capfd
):
    monkeypatch.chdir(tmp_path)
    changes = {"payload.constellation": "256qam", "payload.code_rate": "3/4", "waveform.tau": tau}
    (tmp_path / "p.toml").write_text(profiles.load("ftn").replace(changes).to_toml())
    assert cli.execute([*line.split(), "--json"]) == 0
    said = json.loads(capfd.readouterr().out).get("warnings", [])
    assert len(said) == warnings
    assert all(
        "256qam at rate 3/4 is too dense for waveform.tau 0.8; raise that to 0.95" in text
        for text in said
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"waveform.pulse": pulses.phydyas(256)}, "EVM is -.*an OQAM pulse for fft_size 512"),
        ({"waveform.pulse": np.hanning(512)}, "EVM is -.*an OQAM pulse for fft_size 512"),
        ({"waveform.pulse": "egf", "waveform.delta": 3}, "delta is 3, but this pulse needs 18"),
        ({"waveform.pulse": "iota", "waveform.delta": 3, "payload.constellation": "64qam"}, "EVM"),
        ({"waveform": {"name": "pulse-shaped", "pulse": SMEARED}}, "design the pulses"),
        ({"payload.points": [1, 1j, -1, 1j]}, "labels 1 and 3 of the constellation"),
    ],
)
def test_a_profile_that_spoils_its_own_cells_is_told(changes, message):
    assert re.search(message, profiles.load("fbmc").replace(changes).warnings()[0])


@pytest.mark.parametrize("name", sorted(set(profiles.names()) - {"ftn"}))
def test_sound_pulses_carry_a_dense_payload_without_a_warning(name):
    dense = {"payload.constellation": "256qam", "payload.code_rate": "3/4"}
    assert profiles.load(name).replace(dense).warnings() == []


def test_atscs_coinciding_points_get_no_warning():
    assert len(set(constellations.atsc3(256, 3).tolist())) < 256
    mode = {"payload.constellation": "256nuc", "payload.code_rate": "ldpc-3/15"}
    assert profiles.load("fbmc").replace(mode).warnings() == []


def test_a_printed_profile_takes_another_pulse(tmp_path):
    (tmp_path / "p.toml").write_text(profiles.load("fbmc").to_toml().replace("npr1", "egf"))
    edited = profiles.load(tmp_path / "p.toml")
    assert (edited.waveform.delta, edited.warnings()) == (18, [])


def test_the_keys_for_hints_are_those_of_profiles():
    for name in profiles.names():
        for key, value in profiles.load(name).to_dict().items():
            dotted = {f"{key}.{inner}" for inner in value} if isinstance(value, dict) else {key}
            assert dotted <= set(KEYS)


@pytest.mark.usefixtures("in_a_new_folder")
def test_a_file_changes_its_base():
    Path("far").mkdir()
    Path("far/a.toml").write_text('base = "FBMC-phydyas"\n[payload]\nconstellation = "16qam"')
    Path("far/b.toml").write_text('base = "a.toml"\nwaveform.receiver = "os"')
    changes = {"payload.constellation": "16qam", "waveform.receiver": "os"}
    expected = profiles.load("fbmc-phydyas").replace(changes | {"name": "b", "description": ""})
    assert profiles.load("far/b.toml") == expected
    with pytest.raises(ValueError, match="not the name of a file"):
        profiles.from_dict({"base": "far/a.toml"}, folder=None)


@pytest.mark.usefixtures("in_a_new_folder")
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('base = "fmbc"', "line 1: base: there is no profile 'fmbc'; did you mean 'fbmc'"),
        ('base = "p.toml"', "is its own base"),
        ('base = "ofdm"\n[pilots]\nrow_spacing = 0', "line 3: pilots.row_spacing is 0"),
    ],
)
def test_a_mistake_beside_a_base_is_named(text, message):
    Path("p.toml").write_text(text)
    with pytest.raises(ValueError, match=message):
        profiles.load("p.toml")


def test_a_profiles_file_of_points_is_not_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("points.npy", [1, 1j, -1, -1j])
    (tmp_path / "p.toml").write_text('waveform.name = "ofdm"\npayload.points = "points.npy"')
    assert cli.execute(["profiles", "p.toml"]) == 0
    assert cli.execute(["link", "p.toml", "points.npy", "--profile", "p.toml"]) == 2
    assert len(np.load("points.npy")) == 4


def test_an_unknown_profile_gets_a_suggestion(tmp_path):
    with pytest.raises(ValueError, match="did you mean 'fbmc'"):
        profiles.load("fmbc")
    with pytest.raises(ValueError, match=r"cannot read .*absent\.toml"):
        profiles.load(tmp_path / "absent.toml")


@pytest.mark.parametrize(
    ("given", "parsed"),
    [
        (4, (-2, -1, 1, 2)),
        (8, (-4, -3, -2, -1, 0, 1, 2, 3)),
        ("-3..-2, 0,3", (-3, -2, 0, 3)),
        ([1, 7], (1, -1)),
        (None, (0, 1, 2, 3, -4, -3, -2, -1)),
    ],
)
def test_carrier_maps(given, parsed):
    assert carriers.parse(given, 8) == parsed
    assert carriers.parse(carriers.to_text(parsed), 8) == parsed


@pytest.mark.parametrize(
    ("given", "message"),
    [([-1, 7], "-1 twice"), ("3..1", "must ascend"), ("1-3", "must look like"), ([1.5], "whole")],
)
def test_a_wrong_carrier_map_is_named(given, message):
    with pytest.raises(ValueError, match=message):
        carriers.parse(given, 8)
