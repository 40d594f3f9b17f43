# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario files, and the results and reports that come of them."""

import csv
import json
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np
import pytest
from gnuradio.postofdm import cli, pulses, report, sim
from gnuradio.postofdm.sim.kinds import KINDS
from gnuradio.postofdm.sim.metrics import Metric
from gnuradio.postofdm.sim.noise import Expense, Noise
from gnuradio.postofdm.sim.simulation import Simulation, Trace
from gnuradio.postofdm.sim.stopping import Stopping
from locations import ROOT

SMALL = """
kind = "grid"
profiles = ["ofdm", { base = "fbmc", name = "=1+1 <b>$x$" }]
[sweep]
ebn0_db = { from = 0, to = 4, step = 2 }
[stop]
trials = 2
"""


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(text, encoding="utf-8"):
    Path("s.toml").write_bytes(text.encode(encoding))
    return sim.load("s.toml")


def plots(results):
    blocks = (block for section in results.page().sections for block in section.blocks)
    return {block.name: block for block in blocks if isinstance(block, report.Plot)}


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/scenarios/*")), ids=lambda p: p.stem)
def test_the_examples_run(path):
    scenario = sim.load(path)
    first = scenario.axes[:1]
    points = [
        replace(point, stopping=Stopping(1, 1, 1))
        for point in scenario.points
        if all(point.values[axis.key] == axis.values[0] for axis in first)
    ]
    results = sim.run(replace(scenario, points=points), workers=1)
    assert len(results.points) == len(scenario.points) // (len(first[0].values) if first else 1)
    assert all(result[results.metrics[0].key].total > 0 for result in results.points)


def test_the_manuals_scenarios_load():
    texts = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/simulator.md").read_text(), re.S)
    assert texts
    assert all(load(text).points for text in texts)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_windows_files_and_other_letter_cases_mean_the_same(encoding):
    typed = SMALL.replace("\n", "\r\n").replace("ebn0_db", "EbN0_dB").replace("grid", "Grid")
    typed = typed.replace("[sweep]", "[Sweep]").replace("from", "FROM").replace("ofdm", "OFDM")
    wanted = [point.digest for point in load(SMALL).points]
    assert [point.digest for point in load(typed, encoding).points] == wanted


def test_sweeps_reach_every_key_and_spare_the_waveforms_that_lack_one():
    scenario = load("""
        profiles = ["ofdm", { base = "fbmc", payload.packet_bytes = 7 }]
        profile.payload.packet_bytes = 50
        [sweep]
        snr_db = { from = 0.1, to = 0.3, step = 0.1 }
        profile.waveform.delta = [2, 5]
        [[sweep.case]]
        name = "walk"
        channel.name = "epa"
        [[sweep.case]]
        name = "drive"
        channel = { name = "eva", doppler = 30 }
    """)
    assert len(scenario.points) == 24
    assert len({point.digest for point in scenario.points}) == 18
    assert [point.values["snr_db"] for point in scenario.points[:3]] == [0.1, 0.2, 0.3]
    first, last = scenario.points[0].simulation, scenario.points[-1].simulation
    assert (first.profile.packet_bytes, first.channel.propagation.name) == (50, "epa")
    assert (last.profile.packet_bytes, last.profile.waveform.delta) == (7, 5)
    assert (last.channel.propagation.doppler, last.noise.level_db) == (30, 0.3)


@pytest.mark.parametrize(
    "text",
    [
        'channel = "eva"\nsweep.channel.doppler = [9]',
        'channel.doppler = 9\nsweep.channel = ["eva"]',
        'channel = { name = "etu", doppler = 9 }\nsweep.channel = ["eva"]',
    ],
)
def test_a_channels_name_alone_goes_with_its_other_keys(text):
    (point,) = load(text).points
    assert point.settings["channel"] == {"name": "eva", "doppler": 9, "doppler_spectrum": "jakes"}


@pytest.mark.parametrize("kind", ["bicm", "ftn"])
def test_swept_iterations_keep_their_column_beside_those_run(kind):
    scenario = {"kind": kind, "sweep": {"iterations": [9]}, "stop": {"trials": 1}}
    (row,) = csv.DictReader(sim.run(scenario, workers=1).to_csv().splitlines())
    assert float(row["iterations_run"]) < float(row["iterations"]) == 9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sweep.doppler = [1]", "line 1: unknown key sweep.doppler; .* 'sweep.channel.doppler'"),
        ('sweep.payload.constellation = ["qpsk"]', "'sweep.profile.payload.constellation'"),
        ("fft_size = 256", "did you mean 'profile.fft_size'"),
        ('[channel]\nname = "eva"\nsnr_db = 3', "line 3: .* 'snr_db', above the first"),
        ("trials = 5", "did you mean 'stop.trials'"),
        ("channel = { name = eva, doppler = 5 }", 'text needs quotes, as in "eva"'),
        ('channel = { name = "eva", k_factor_db = 5 dB }', "write numbers as in 7.68e6"),
        ('channel = { name = "eva", doppler = 300ns }', "doppler is '300ns', but must be"),
        ('channel = { name = "tdl-c", delay_spread = 3k }', "must be in seconds"),
        ("sweep.channel.doppler = [1,5k]", "not valid TOML"),
    ],
)
@pytest.mark.filterwarnings("ignore::gnuradio.postofdm.RepairWarning")
def test_a_misplaced_key_or_unit_is_told_its_place(text, message):
    with pytest.raises(ValueError, match=message):
        load(text)


@pytest.mark.parametrize(
    "text",
    [
        'channel={name="tdl-c",delay_spread=300ns,doppler=1.5kHz}',
        'channel = { name = "tdl-c", delay_spread = "0.3 \u00b5s", doppler = 1500 Hz }',
        '[channel]\nname = "tdl-c"\ndelay_spread = 0,3us  # RMS\ndoppler = 1,5k',
        'channel = "tdl-c"\n[sweep.channel]\ndelay_spread = [300ns]\ndoppler = [\n1.5k,\n]',
        'channel = {name = "tdl-c", doppler = 1.5k}\n'
        "sweep.channel.delay_spread = {from = 300ns, to = 0.4us, step = 1us}",
    ],
)
@pytest.mark.filterwarnings("ignore::gnuradio.postofdm.RepairWarning")
def test_times_and_frequencies_take_their_units(text):
    (point,) = load(text).points
    channel = point.settings["channel"]
    assert (channel["delay_spread"], channel["doppler"]) == (300e-9, 1500)
    assert not any(isinstance(v, str) for key, v in point.values.items() if key != "profile")


def test_a_profiles_warning_shows_once_in_the_command_and_in_the_report(run):
    load("""profile.waveform = { pulse = "egf", delta = 3 }
        measure = "packet_loss"
        sweep.snr_db = [10, 20]
        stop.trials = 1""")
    (warning,) = run("sim s.toml --workers 1")["warnings"]
    assert "interferes with itself" in warning
    assert Path("s-results/report.html").read_text().count(warning[1:]) == 1


def test_files_are_found_beside_the_scenario():
    Path("far").mkdir()
    np.savetxt("far/taps.txt", pulses.phydyas(512))
    Path("far/mine.toml").write_text('waveform.name = "oqam"')
    Path("far/s.toml").write_text(
        'profiles = ["mine.toml"]\nprofile.waveform.pulse = "taps.txt"\n'
        'neighbour.profile = "mine.toml"'
    )
    settings = sim.load("far/s.toml").points[0].settings
    assert len(settings["profile"]["waveform"]["pulse"]) == 2048
    assert settings["neighbour"]["profile"]["name"] == "mine"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("snr = 3", "unknown key snr; did you mean 'snr_db'"),
        ("[sweeps]\nsnr_db = [1]", "did you mean 'sweep'"),
        ("[sweep]\nchannel.dopler = [1]", "unknown key channel.dopler; did you mean 'doppler'"),
        ("snr_db = [1, 2]", "move it to the table [sweep]"),
        ("snr_db = 1\n[sweep]\nebn0_db = [1]", "snr_db and ebn0_db both set the noise"),
        ("[sweep]\nsnr_db = []", "must be a list of numbers or words"),
        ("[sweep]\nsnr_db = [1, 1.0]", "has 1.0 twice"),
        ("[sweep]\nsnr_db = [nan]", "must be a number"),
        ("[sweep]\nsnr_db = { from = 9, to = 1 }", "sweep.snr_db.step"),
        ("[sweep]\nseed = {from=1, to=200}\nsnr_db = {from=1, to=200}", "at most 10000"),
        ("[sweep]\nkind = ['grid']", "kind cannot be swept"),
        ("[sweep]\nseed = [1]\n[[sweep.case]]\nname = 'a'\nseed = 2", "seed is swept twice"),
        ("[[sweep.case]]\nseed = 2", "needs a name"),
        ("profile = 'ofdm'", 'write profiles = ["fbmc"]'),
        ("profiles = ['fbmc', 'FBMC']", "a name of its own"),
        (
            "profiles = ['fmbc']",
            "line 1: profiles: there is no profile 'fmbc'; did you mean 'fbmc'",
        ),
        ("profiles = ['gone.toml']", "cannot read gone.toml"),
        ("profiles = [{ name = 'x' }]", "base ="),
        ("profile.waveform.detla = 2", "did you mean 'delta'"),
        ("measure = ['papr', 'evn']", "did you mean 'evm'"),
        ("channel = 'iid-rayleigh'", "acts on cells"),
        ("channel = { name = 'eva', doppler = 1e7 }", "within half the sample rate"),
        ("profile.carriers = '1..255'\n[neighbour]", "no room"),
        ("neighbour.delay_samples = 'any'", 'a whole number or "random"'),
        ("kind = 'multiuser'\nprofiles = 'ofdm'", "takes OQAM with the OS receiver"),
        ("kind = 'multiuser'\nusers = 101", "300 carriers do not hold so many"),
        ("kind = 'multiuser'\nchannel.adc_bits = 8", "nor front-end faults"),
        ("kind = 'bicm'\nrotated = true", "line 2: rotated does not apply to atsc3"),
        ("kind = 'ftn'\nprofile.fft_size = 64", "profile does not apply to the kind ftn"),
        ("name = 'a'\n[channel]\nname = 'evb'", "line 3: channel.name: unknown name 'evb'"),
        ("stop = { trials = 5, errors = 1 }", "fixes the number of trials"),
        ("stop = { min_trials = 50, max_trials = 5 }", "at most max_trials"),
        ("format = 2", "upgrade"),
        ("", "it is empty"),
        ("snr_db = 1,500", "line 1"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(capfd, text, cause):
    Path("s.toml").write_text(text)
    assert cli.execute(["sim", "s.toml", "--out", "out"]) == 2
    message = capfd.readouterr().err
    assert cause in message
    assert message.startswith("postofdm: s.toml")
    assert not Path("out").exists()


def test_the_command_gives_the_same_figures_in_every_form(capfd):
    Path("s.toml").write_text(SMALL)
    assert cli.execute(["sim", "s.toml", "--workers", "1"]) == 0
    printed = capfd.readouterr()
    stored = json.loads(Path("s-results/results.json").read_text())
    rows = list(csv.DictReader(Path("s-results/results.csv").read_text().splitlines()))
    page = Path("s-results/report.html").read_text()
    results = sim.run("s.toml", workers=1)
    assert stored["format"] == 1
    for result, point, row in zip(results.points, stored["points"], rows, strict=True):
        ber = result["ber"]
        assert ber.high == point["metrics"]["ber"]["high"] == float(row["ber_high"])
        assert f"{ber.value:.2e}" in printed.out
        assert f"{ber.value:.2e}" in page
    assert "[6/6]" in printed.err
    assert "Es and Eb are" in printed.out
    assert [row["profile"] for row in rows[2:4]] == ["ofdm", "'=1+1 <b>$x$"]
    assert "<b>$x$" not in page
    assert sorted(stored["plots"]) == sorted(p.name for p in Path("s-results/plots").iterdir())
    assert [t["values"] for t in stored["traces"] if t["name"] == "spectrum"] == [
        {"profile": name} for name in results.scenario.profiles
    ]

    x, y = results.curve("ber", profile="ofdm")
    assert list(x) == [0, 2, 4]
    assert list(y) == [result["ber"].value for result in results.points[:3]]
    with pytest.raises(ValueError, match="one value for each key"):
        results.curve("ber")


def test_a_new_run_removes_its_own_old_plots_only():
    scenario = {"kind": "grid", "stop": {"trials": 1}}
    sim.run(scenario | {"measure": ["evm"]}, "out", workers=1)
    Path("out/plots/mine.svg").write_text("")
    sim.run(scenario | {"measure": ["ber"]}, "out", workers=1)
    assert sorted(path.name for path in Path("out/plots").iterdir()) == ["ber.svg", "mine.svg"]


def test_further_keys_become_dashes_and_then_plots_of_their_own():
    sweep = {
        "channel.amplifier_backoff_db": [1, 10, 100],
        "equaliser": ["zf", "mmse"],
        "snr_db": [0, 5],
    }
    keys = {"profiles": ["ofdm", "fbmc"], "measure": ["aclr"], "stop": {"trials": 1}}
    drawn = plots(sim.run({"kind": "grid", "sweep": sweep, **keys}, workers=1))
    assert list(drawn) == ["ber SNR 0 dB", "ber SNR 5 dB", "aclr_db"]
    assert [(s.label, s.colour, s.dash) for s in drawn["ber SNR 5 dB"].series] == [
        ("ofdm, zf", 1, 0),
        ("fbmc, zf", 0, 0),
        ("ofdm, mmse", 1, 1),
        ("fbmc, mmse", 0, 1),
    ]
    assert [series.label for series in drawn["aclr_db"].series] == ["ofdm", "fbmc"]
    assert drawn["aclr_db"].axes.log_x


@dataclass(frozen=True)
class Coins(Simulation):
    """A kind with no profile, a family of metrics and a plot of its own."""

    kind: ClassVar[str] = "coins"
    trial: ClassVar[str] = "toss"
    uses_profiles: ClassVar[bool] = False

    expense: ClassVar[Expense] = Expense(1, 1, 1, 1)

    bias: float

    @classmethod
    def read(cls, table, profile):
        return cls(Noise(), table.number("bias", 0.5, 0, 1))

    def metrics(self):
        return [
            Metric(f"run_{n}", "Heads", "error rate", "", variant=f"{n} in a row") for n in (1, 2)
        ]

    def run(self, draws, tally):
        for draw in draws:
            heads = np.cumprod(draw.generator("coins").random(2) < self.bias)
            tally.add("run_1", heads[0])
            tally.add("run_2", heads[1])
            tally.add_array("heads", heads)

    def traces(self, tally):
        y = tally.arrays["heads"] / tally.trials
        return [Trace("runs", "Runs", report.Axes("Length", "Share"), np.array([1, 2]), y)]

    def cost(self):
        return 1

    def definitions(self):
        return {}


def test_a_new_kind_gets_sweeps_stopping_and_plots(monkeypatch):
    monkeypatch.setitem(KINDS, "coins", Coins)
    stop = {"errors": 40, "min_trials": 60, "max_trials": 500}
    results = sim.run({"kind": "coins", "sweep": {"bias": [0, 0.2, 1]}, "stop": stop}, workers=1)
    never, some, always = results.points
    assert (never.trials, never.errors, never.stopped_by) == (500, 0, "budget")
    assert (always.trials, always.errors, always.stopped_by) == (75, 75, "errors")
    assert 40 <= some.errors < 60
    assert some["run_2"].low < 0.04 < some["run_2"].high
    drawn = plots(results)
    assert [series.label for series in drawn["run_1"].series] == ["1 in a row", "2 in a row"]
    assert [series.label for series in drawn["runs"].series] == ["bias 0", "bias 0.2", "bias 1"]


def test_the_report_shows_the_gain_over_ofdm(tmp_path):
    scenario = sim.load(ROOT / "examples/scenarios/equal-neighbour.toml")
    results = sim.run(scenario.source | {"stop": {"trials": 25}}, tmp_path, workers=1)
    sir = {point.values["profile"]: point["sir_db"].value for point in results.points}
    assert sir["ofdm"] < sir["ufofdm"] < sir["fbmc-osb"] < sir["fbmc-phydyas"]
    assert f"{sir['fbmc'] - sir['ofdm']:+.1f}" in (tmp_path / "report.html").read_text()
