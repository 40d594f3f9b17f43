# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that an earlier release stored. If a test here fails, mend the code, not the file."""

import csv
import json
import shutil
import tomllib

import grc_helpers
import numpy as np
import pytest
import yaml
from gnuradio.postofdm import cli, constellations, profiles, pulses, sim
from gnuradio.postofdm.channels.path_file import read_paths
from locations import FIXTURES

FOLDER = FIXTURES / "format-1"
MESSAGE = (FOLDER / "message.txt").read_bytes()
RECORDED = sorted(path.stem for path in FOLDER.glob("*.cs8"))


def succeeds(*arguments):
    return cli.execute([str(argument) for argument in arguments]) == 0


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*path, key))
    else:
        yield path, value


def test_every_built_in_profile_has_a_recording():
    assert sorted(profiles.names()) == RECORDED, "run tests/fixtures/make.py"
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 10**6


@pytest.mark.parametrize("profile", RECORDED)
def test_a_profiles_recording_decodes_as_it_is(profile, tmp_path, capfd):
    assert succeeds("rx", FOLDER / f"{profile}.cs8", tmp_path / "out", "--profile", profile)
    assert (tmp_path / "out").read_bytes() == MESSAGE
    assert "warning" not in capfd.readouterr().err


@pytest.mark.parametrize("options", [[], ["--profile", FOLDER / "profile.toml"]])
def test_sigmf_decodes_with_its_own_profile_and_with_the_stored_one(options, tmp_path):
    assert succeeds("rx", FOLDER / "take", tmp_path / "out", *options)
    assert (tmp_path / "out").read_bytes() == MESSAGE


def test_ldpc_and_a_non_uniform_constellation_decode(tmp_path):
    assert succeeds("rx", FOLDER / "ldpc.cs16", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == MESSAGE


@pytest.mark.parametrize("path", sorted(FOLDER.glob("profile*.toml")), ids=lambda path: path.stem)
def test_a_profile_keeps_every_value(path):
    stored = tomllib.loads(path.read_text())
    read = profiles.load(path).to_dict() | {"format": 1}
    assert set(leaves(stored)) <= set(leaves(read))


def test_a_pulse_file_keeps_its_taps_and_carries_a_link(tmp_path):
    path = FOLDER / "pulse.json"
    pair = pulses.load_pair(path)
    assert (pair.fft_size, pair.hop) == (32, 40)
    np.testing.assert_allclose(pair.tx, json.loads(path.read_text())["tx"])
    assert succeeds("link", FOLDER / "message.txt", tmp_path / "out", "--pulse", path)


@pytest.mark.parametrize("suffix", ["json", "csv", "npy"])
def test_a_constellation_keeps_its_labels(suffix):
    points = constellations.load(FOLDER / f"constellation.{suffix}")
    np.testing.assert_allclose(points, np.exp(2j * np.pi * np.arange(8) / 8), atol=1e-6)


def test_a_channel_table_keeps_its_units():
    assert read_paths(FOLDER / "channel.csv") == ([0, 130e-9, 400e-9], [0, -3.5, -9])


def test_a_table_of_taps_keeps_its_values():
    assert pulses.read_taps(FOLDER / "taps.csv").tolist() == [0.25, 1, -0.5]


@pytest.mark.parametrize(
    ("kind", "metrics"),
    [
        ("link", "packet_loss ber goodput_mbps evm_db sir_db aclr_db papr_db burst_ms"),
        ("grid", "ber evm_db sir_db aclr_db papr_db"),
        ("frames", "ber evm_db sir_db"),
        ("multiuser", "ber evm_db sir_db"),
        ("ftn", "ber fer iterations_run open_tunnel"),
        ("bicm", "fer ber iterations_run distances"),
    ],
)
def test_each_kind_keeps_its_keys_and_its_metrics(kind, metrics):
    path = FOLDER / f"scenario-{kind}.toml"
    point = sim.run(path, workers=1).to_dict()["points"][0]
    assert set(metrics.split()) <= point["metrics"].keys()
    stored = tomllib.loads(path.read_text())
    for key in stored.keys() - {"format", "description", "profiles", "carriers"}:
        assert isinstance(stored[key], dict) or point["settings"][key] == stored[key], key


def test_a_scenario_runs_over_its_old_results_and_keeps_their_fields(tmp_path):
    """Users' scripts read the results, so no field or column may go."""
    shutil.copy(FOLDER / "results.json", tmp_path)
    sim.run(FOLDER / "scenario.toml", tmp_path, workers=1)
    old, new = (
        dict(leaves(json.loads((folder / "results.json").read_text())["points"]))
        for folder in (FOLDER, tmp_path)
    )
    assert old.keys() <= new.keys()
    old_rows, new_rows = (
        list(csv.DictReader((folder / "results.csv").read_text().splitlines()))
        for folder in (FOLDER, tmp_path)
    )
    assert old_rows[0].keys() <= new_rows[0].keys()
    for key in ("profile", "snr_db", "trials", "packet_loss"):
        assert [row[key] for row in old_rows] == [row[key] for row in new_rows]


def test_a_flowgraph_keeps_its_blocks_and_their_parameters():
    stored = yaml.safe_load((FOLDER / "flowgraph.grc").read_text())
    flowgraph = grc_helpers.platform().make_flow_graph(str(FOLDER / "flowgraph.grc"))
    flowgraph.rewrite()
    flowgraph.validate()
    assert flowgraph.is_valid(), list(flowgraph.iter_error_messages())
    assert len(flowgraph.connections) == len(stored["connections"])
    # GRC drops a parameter that it no longer knows without a word.
    for block in stored["blocks"]:
        assert block["parameters"].keys() <= flowgraph.get_block(block["name"]).params.keys()
