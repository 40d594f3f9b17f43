# SPDX-License-Identifier: GPL-3.0-or-later
"""Waveforms written in Python, in the link, the simulator and the commands."""

import json
import subprocess
import sys
from pathlib import Path

import link_helpers as air
import numpy as np
import pytest
from command_helpers import DATA, POSTOFDM
from gnuradio import postofdm
from gnuradio.postofdm import kernel, plugins, profiles, pulses, sim
from locations import ROOT
from radio_helpers import PATIENT, flowing

EXAMPLES = {
    name: ROOT / "examples/plugins" / f"{file}.py"
    for name, file in {
        "cp-ofdm": "cp_ofdm",
        "dft-s-ofdm": "dft_spread_ofdm",
        "otfs": "otfs",
    }.items()
}

pytestmark = pytest.mark.usefixtures("no_plugins")


@pytest.fixture
def cp_ofdm():
    return plugins.load(EXAMPLES["cp-ofdm"]).CpOfdm


def failed(name):
    return {each.name: each.detail for each in profiles.check(name) if not each.ok}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_short_public_and_sound(name):
    lines = EXAMPLES[name].read_text().splitlines()
    assert len(lines) < 80
    imports = [line for line in lines if line.startswith(("import ", "from "))]
    assert imports == ["import numpy as np", "from gnuradio import postofdm"]
    plugins.load(EXAMPLES[name])
    assert failed(name) == {}
    assert profiles.load(name).warnings() == []


@pytest.mark.parametrize("name", profiles.names())
def test_the_built_in_waveforms_pass_the_check(name):
    assert failed(name) == {}


def test_ofdm_in_python_sends_the_built_in_bursts(cp_ofdm):
    packets = air.payloads(np.random.default_rng(1), [1, 1000])
    for ours, theirs in zip(
        air.bursts("cp-ofdm", packets), air.bursts("ofdm", packets), strict=True
    ):
        np.testing.assert_allclose(ours, theirs, atol=2e-6)


def test_ofdm_in_python_loses_the_built_in_ones_packets_on_eva(cp_ofdm):
    scenario = {"profiles": ["ofdm", "cp-ofdm"], "channel": "eva", "snr_db": 6}
    scenario |= {"measure": "packet_loss", "stop": {"trials": 200}}
    theirs, ours = (point["packet_loss"] for point in sim.run(scenario, workers=1).points)
    assert 0.05 < theirs.value < 0.5
    assert ours.value == pytest.approx(theirs.value, abs=0.01)


@pytest.mark.parametrize("name", EXAMPLES)
def test_long_bursts_survive_echoes_a_drifting_clock_and_a_tone(name):
    plugins.load(EXAMPLES[name])
    rng = np.random.default_rng(2)
    packets = air.payloads(rng, [8192, 1, 700])
    samples = air.impaired(
        rng, air.joined(air.bursts(name, packets)), 20, 30e3, 90, paths={0: 1, 9: 0.5j}
    )
    assert air.received_data(name, samples + air.tone(len(samples), 0.11, 0)) == packets


@pytest.mark.parametrize("kind", ["grid", "link"])
def test_dft_spreading_lowers_the_peaks_by_2_db(kind):
    plugins.load(EXAMPLES["dft-s-ofdm"])
    scenario = {"kind": kind, "profiles": ["ofdm", "dft-s-ofdm"], "measure": ["papr", "sir"]}
    plain, spread = sim.run(scenario | {"stop": {"trials": 50}}, workers=1).points
    assert spread["papr_db"].value < plain["papr_db"].value - 2
    assert spread["sir_db"].value > 100


def test_otfs_gathers_the_diversity_that_uncoded_ofdm_lacks():
    plugins.load(EXAMPLES["otfs"])
    scenario = {"kind": "grid", "profiles": ["ofdm", "otfs"], "channel": "etu", "esn0_db": 18}
    scenario |= {"equaliser": "mmse", "measure": "ber", "stop": {"trials": 60}}
    plain, spread = (point["ber"].value for point in sim.run(scenario, workers=1).points)
    assert spread < plain / 4


def test_despreading_follows_the_mmse_equation():
    plugins.load(EXAMPLES["dft-s-ofdm"])
    waveform = profiles.load("dft-s-ofdm").burst_format().waveform
    rng = np.random.default_rng(3)
    cells, variances = air.noise(rng, 24, 1).reshape(2, 12), rng.exponential(1, (2, 12))
    variances[1, 3] = np.inf
    weights = 1 / (1 + variances)
    gain = weights.mean(axis=1, keepdims=True)
    found, errors = waveform.despread(cells, variances)
    np.testing.assert_allclose(found, np.fft.ifft(weights * cells, norm="ortho") / gain, atol=1e-5)
    np.testing.assert_allclose(errors, np.tile(1 / gain - 1, 12), rtol=1e-5)


def test_a_waveform_with_long_pulses_and_a_receiver_of_its_own_works():
    @postofdm.register_waveform("fmt-again")
    class Fmt(postofdm.Waveform):
        def __init__(self, fft_size, carriers):
            super().__init__(fft_size, carriers)
            pair = pulses.load_pair("fmt")
            self.sender = kernel.pulse_shaped_modulator(pair)
            self.receiver = kernel.pulse_shaped_demodulator(pair)
            self.hop, self.tail = self.sender.row_hop, self.sender.tail

        def modulate(self, grid):
            return self.sender.modulate(grid)

        def analyse(self, samples):
            return self.receiver.demodulate(samples)

        def demodulate(self, samples, response, noise_var):
            return self.receiver.demodulate_rows(samples, None, response, noise_var)

    assert failed("fmt-again") == {}


def test_pinning_may_change_the_pilots_and_nothing_else(cp_ofdm):
    class Pinned(cp_ofdm):
        def pin_pilots(self, grid, is_pilot):
            assert is_pilot[0].sum() == 76 and not is_pilot[1].any()
            return grid * 1j

    postofdm.register_waveform("pinned", Pinned)
    grids = []
    for name in ("pinned", "cp-ofdm"):
        (burst,) = air.bursts(name, [bytes(300)])
        grids.append(np.fft.fft(burst[1024 + 36 : 1024 + 548])[[-150, -149]])
    assert np.angle(grids[0] / grids[1], deg=True) == pytest.approx([90, 0], abs=0.1)


def test_the_link_blocks_take_it_and_the_stream_blocks_refuse_it(cp_ofdm):
    transmitter, receiver = (
        postofdm.burst_transmitter("cp-ofdm"),
        postofdm.burst_receiver("cp-ofdm", 2),
    )
    receiver.collect_packets()
    with flowing([transmitter, receiver]):
        for name in ("cp-ofdm", "fbmc", "cp-ofdm"):
            transmitter.set_profile(name), receiver.set_profile(name)
            transmitter.send(b"mine")
            assert receiver.receive(30).data == b"mine"
    waveform = profiles.load("cp-ofdm").burst_format().waveform
    with pytest.raises(ValueError, match="use burst_transmitter"):
        postofdm.waveform_modulator("mine", waveform.modulator, [])


def test_an_exception_costs_a_block_one_burst(cp_ofdm):
    class Fussy(cp_ofdm):
        def modulate(self, grid):
            assert len(grid) != 30
            return super().modulate(grid)

        def analyse(self, samples):
            assert len(samples) != 16 * 548
            return super().analyse(samples)

    postofdm.register_waveform("fussy", Fussy)
    transmitter, receiver = postofdm.burst_transmitter("fussy"), postofdm.burst_receiver("fussy")
    assert [
        profiles.load("ofdm").burst_format().rows(n, kernel.payload_mode()) for n in (1000, 500)
    ] == [30, 16]
    receiver.collect_packets()
    with flowing([transmitter, receiver]):
        for size in (1000, 500):
            transmitter.send(bytes(size))
            assert receiver.receive(0.5) is None
        transmitter.send(b"fine")
        assert receiver.receive(30).data == b"fine"
    assert transmitter.rejected() == 1


def test_its_arguments_are_keys_of_the_profile(cp_ofdm):
    longer = profiles.load("cp-ofdm").replace({"waveform.cyclic_prefix": 128})
    assert longer.burst_format().waveform.guard == 128
    assert longer.to_dict()["waveform"] == {
        "name": "cp-ofdm",
        "plugin": "cp_ofdm.py",
        "cyclic_prefix": 128,
    }
    assert profiles.load(longer.to_dict()) == longer
    assert profiles.load({"base": "cp-ofdm", "fft_size": 1024}).fft_size == 1024
    for key, value, message in [
        ("prefix", 1, "mean 'cyclic_prefix'"),
        ("cyclic_prefix", "a", "a number"),
    ]:
        with pytest.raises(postofdm.InputError, match=message):
            longer.replace({f"waveform.{key}": value})


@pytest.mark.parametrize(
    ("members", "check", "detail"),
    [
        ({"modulate": lambda self, grid: np.fft.ifft(grid)}, "shapes", r"shape (3, 512), but"),
        ({"analyse": lambda self, samples: list(samples)}, "shapes", "[rows, fft_size]"),
        ({"tail": 1.5}, "shapes", "tail is 1.5"),
        ({"spread": lambda self, cells: cells}, "shapes", "must set spread_rows"),
        (
            {"analyse": lambda self, x: 3 * np.fft.fft(x.reshape(-1, 548)[:, 36:])},
            "scaling",
            "times 3,",
        ),
        ({"analyse": lambda self, x: np.fft.fft(x.reshape(-1, 548)[:, :512])}, "scaling", "at all"),
        (
            {
                "analyse": lambda self, x: np.fft.fft(
                    x.reshape(-1, 548)[:, 36:] * (np.arange(512) > 15)
                )
            },
            "back-to-back SIR",
            "15.",
        ),
        ({"noise_gain": 1}, "variances", "+27."),
        ({"spread_rows": 1, "spread": lambda self, cells: np.fft.fft(cells)}, "spreading", "ortho"),
        ({"pin_pilots": lambda self, grid, is_pilot: grid.conj()}, "pilots", "pin_pilots"),
    ],
)
def test_the_check_names_the_fault(members, check, detail, cp_ofdm):
    postofdm.register_waveform("faulty", type("Faulty", (cp_ofdm,), members))
    name, found = next(iter(failed("faulty").items()))
    assert name == check and detail in found and len(found) < 300


@pytest.mark.parametrize("name", ["ofdm", "Pulse_Shaped", "fbmc", "a.py", "", 3])
def test_a_name_must_be_a_new_word(name, cp_ofdm):
    with pytest.raises(postofdm.InputError, match="the name"):
        postofdm.register_waveform(name, cp_ofdm)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_file_crosses_the_simulated_radio(name, run, file_to_send):
    line = f"--plugin {EXAMPLES[name]} link in out --profile {name} --device {PATIENT} --freq 915M"
    assert run(line)["profile"] == name
    assert Path("out").read_bytes() == DATA


def test_a_recording_only_names_its_plugin(run, file_to_send):
    Path("mine.py").write_text(EXAMPLES["otfs"].read_text() + "\nopen('ran', 'w').close()\n")

    def command(line):
        return subprocess.run([*POSTOFDM, *line.split()], capture_output=True, text=True)

    assert command("tx in take --plugin mine.py --profile otfs").returncode == 0
    Path("ran").unlink()
    assert "needs the plug-in 'mine.py'" in run("rx take out", 2)["error"]
    meta = json.loads(Path("take.sigmf-meta").read_text())
    meta["global"]["postofdm:profile"]["waveform"] = {"name": str(Path("mine.py").absolute())}
    Path("forged.sigmf-meta").write_text(json.dumps(meta))
    Path("forged.sigmf-data").symlink_to("take.sigmf-data")
    assert "mine.py', which is not loaded" in run("rx forged out", 2)["error"]
    assert not Path("ran").exists()
    run("rx take out --plugin mine.py")
    assert Path("out").read_bytes() == DATA


def test_the_commands_tell_a_plugins_bug_from_bad_input(run):
    assert "no plug-in file" in run("profiles --plugin none.py", 2)["error"]
    Path("typo.py").write_text("x = 1\ndef\n")
    assert "typo.py, line 2" in run("profiles --plugin typo.py", 2)["error"]
    Path("bug.py").write_text(EXAMPLES["cp-ofdm"].read_text().replace("(-1, self.hop)", "(-1, 7)"))
    error = run("check cp-ofdm --plugin bug.py", 1)["error"]
    assert "cannot reshape" in error and "a bug in postofdm or a plug-in" in error
    Path("loud.py").write_text(EXAMPLES["cp-ofdm"].read_text().replace("fft.fft(", "fft.fft(2 * "))
    assert run("check cp-ofdm --plugin loud.py", 1)["error"] == "cp-ofdm failed: scaling"


def test_a_package_registers_by_its_entry_point(tmp_path):
    (tmp_path / "my_waves.py").write_text(EXAMPLES["otfs"].read_text())
    (info := tmp_path / "my_waves-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: my-waves\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[postofdm.plugins]\nmine = my_waves\nbroken = absent\n")
    script = "from gnuradio.postofdm import profiles; print(profiles.load('otfs').name)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "otfs\n" and "broken did not load" in done.stderr


def test_one_worker_two_workers_and_dask_agree(cp_ofdm):
    from distributed import LocalCluster

    def echo(samples, rng, delay=5):
        return samples + np.exp(2j * np.pi * rng.random()) * np.roll(samples, delay)

    cases = [{"name": "eva", "channel": "eva"}, {"name": "echo", "channel": echo}]
    scenario = {
        "profiles": ["cp-ofdm"],
        "snr_db": 6,
        "sweep": {"case": cases},
        "stop": {"trials": 30},
    }

    def figures(**where):
        return [point.to_dict() for point in sim.run(scenario, **where).points]

    alone = figures(workers=1)
    assert alone[0]["errors"] > 0
    assert figures(workers=2) == alone
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=1, **options) as cluster:
        assert figures(scheduler=cluster.scheduler_address) == alone


def test_saved_work_outlives_no_edit_of_the_code(in_a_new_folder):
    Path("s.toml").write_text('profiles = ["cp-ofdm"]\nmeasure = "packet_loss"\nstop.trials = 2\n')

    def resumed(extra):
        Path("mine.py").write_text(EXAMPLES["cp-ofdm"].read_text() + extra)
        line = "sim s.toml --plugin mine.py --workers 1 --json"
        return json.loads(subprocess.check_output([*POSTOFDM, *line.split()]))["chunks_resumed"] > 0

    assert [resumed(""), resumed(""), resumed("CpOfdm.tail = 0\n")] == [False, True, False]
