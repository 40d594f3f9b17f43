# SPDX-License-Identifier: GPL-3.0-or-later
"""postofdm design for pulses, and the commands that docs/pulse-design.md shows."""

import random
import re
from pathlib import Path

import pytest
from gnuradio.postofdm import pulses
from gnuradio.postofdm.channels import Scattering
from gnuradio.postofdm.pulses import analysis
from locations import ROOT

MANUAL = (ROOT / "docs/pulse-design.md").read_text()
SMALL = "--rate 1M --fft-size 32 --delay-spread 2us --doppler 1k"


def shown(heading, language="sh"):
    """The first block of code under a heading of the manual."""
    return re.search(rf"# {heading}\n.*?```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def commands(heading):
    lines = shown(heading).replace("\\\n", "").splitlines()
    return [line.partition("#")[0].removeprefix("postofdm ") for line in lines if line]


def test_the_example_delivers_a_file_that_ofdm_does_not(run):
    Path("examples").symlink_to(ROOT / "examples")
    Path("photo.jpg").write_bytes(data := random.Random(1).randbytes(400_000))
    with_ofdm, design, with_pops = commands("From a channel to a file delivered")
    assert run(with_ofdm, 1)["packets_missing"] > 5
    assert run(design + " --no-plots")["gain_db"] == pytest.approx(6.2, abs=0.1)
    run(with_pops)
    assert Path("copy.jpg").read_bytes() == data


@pytest.mark.parametrize("line", commands("The built-in profiles"))
def test_the_built_in_pairs_come_from_their_commands(run, line):
    path = Path(run(line + " --no-plots")["files"]["pulse"])
    made, shipped = pulses.load_pair(path), pulses.load_pair(path.stem)
    channel = Scattering.of("etu", 7.68e6, doppler=600)
    for measure in (lambda pair: analysis.sinr_db(pair, channel, 30), lambda pair: len(pair.tx)):
        assert measure(made) == pytest.approx(measure(shipped), abs=0.05)


def test_the_manuals_python(run):
    exec(shown("In Python", "python"), {})


def test_a_design_writes_what_it_reports(run):
    found = run(f"design pops {SMALL} --esn0 25 --overlap 1.5 --starts 1 --measure --out p.json")
    pair, channel = (
        pulses.load_pair("p.json"),
        Scattering.of("exponential", 1e6, delay_spread=2e-6, doppler=1e3),
    )
    assert (pair.fft_size, pair.hop, len(pair.tx), pair.sample_rate) == (32, 40, 60, 1e6)
    assert found["pulse"]["sinr_db"] == pytest.approx(analysis.sinr_db(pair, channel, 25), abs=0.01)
    assert found["gain_db"] == found["pulse"]["sinr_db"] - found["cp_ofdm"]["sinr_db"] > 0
    assert found["measured_sir_db"] == pytest.approx(found["pulse"]["sir_db"], abs=1)
    page = Path("p.html").read_text()
    assert (page.count("<svg"), page.count("<img")) == (6, 2)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--carrier-spacing 60k --hop 137", pulses.design_fmt(128, 137)),
        ("--fft-size 64 --overlap 1 --closed-form", pulses.drrc(64, 80)),
        ("--fft-size 64 --overhead 0.5 --closed-form", pulses.cf2n(64, 96)),
        ("--fft-size 64 --degree free", pulses.design_fmt(64, 80, degree=None)),
        ("--fft-size 64 --degree 2 --representation 6", pulses.design_fmt(64, 80, 2, 2, 6)),
    ],
)
def test_fmt_options(run, options, expected):
    run(f"design fmt {options} --no-plots --out f")
    assert pulses.load_pair("f").tx == pytest.approx(expected.tx)
    assert [path.name for path in Path().iterdir()] == ["f"]


def test_the_best_size_is_chosen(run):
    found = run("design fmt --channel eva --doppler 300 --fft-size best --no-plots --out f")
    best = max(found["balance"], key=lambda entry: entry["sinr_db"])
    assert (found["fft_size"], found["pulse"]["sinr_db"]) == (best["fft_size"], best["sinr_db"])


def test_compare_picks_from_a_codebook(run):
    for doppler in (100, 3000):
        line = f"design hermite {SMALL} --doppler {doppler} --terms 5 --starts 1 --no-plots"
        run(f"{line} --out {doppler}.json")
    found = run("design compare 100.json 3000.json --delay-spread 2us --doppler 2500")
    assert found["best"] == found["nearest"] == "3000.json"


def test_a_recording_carries_the_pulse_and_a_raw_one_needs_it(run):
    Path("in").write_bytes(data := bytes(range(256)) * 9)
    run("design fmt --fft-size 128 --no-plots --out mine.json")
    run("tx in raw.cf32 --pulse mine.json")
    run("rx raw.cf32 first --pulse mine.json")
    run("tx in take --pulse mine.json --profile ofdm")
    assert "overwrite" in run("link in mine.json --pulse mine.json", 2)["error"]
    Path("mine.json").unlink()
    run("rx take second")
    assert Path("first").read_bytes() == Path("second").read_bytes() == data


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("pops", "required: --out"),
        ("fmt --out x.html", "both the pulse file and the plot page"),
        ("fmt --out x --plots absent/x.html", "its folder does not exist"),
        ("pops --channel paths.csv --out paths.csv", "would overwrite the input"),
        ("pops --doppler 1M --out x", "66.7 carrier spacings"),
        ("pops --channel eva --delay-spread 1us --out x", "--delay-spread does not apply to eva"),
        ("pops --fft-size best --hop 600 --out x", "--hop is in samples"),
        ("hermite --rate 0 --out x", "--rate is 0"),
        ("hermite --carrier-spacing 15 --out x", "--carrier-spacing is 15 Hz"),
        ("compare paths.csv", "paths.csv, line 1, column 1"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(run, line, message):
    Path("paths.csv").write_text("delay_ns, power_db\n0, 0\n500, -3\n")
    assert message in run(f"design {line}", 2)["error"]
    assert [path.name for path in Path().iterdir()] == ["paths.csv"]
