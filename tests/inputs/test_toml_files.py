# SPDX-License-Identifier: GPL-3.0-or-later
"""Profiles and scenarios as people type and save them."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from gnuradio.postofdm import cli, profiles, pulses
from gnuradio.postofdm.inputs.repairs import RepairWarning
from gnuradio.postofdm.sim import scenario
from locations import FIXTURES

STORED = FIXTURES / "format-1"
PROFILE = """\
description = "It's \u201cmine\u201d; 1,5"
sample_rate = 7.68e6
carriers = "-100..-1, 1..100"

[waveform]
name = "oqam"
receiver = "os"

[pilots]
boost_db = -0.5  # a little
"""
SCENARIO = """\
profiles = ["fbmc", "ofdm"]
channel = "awgn"

[sweep]
snr_db = [0.5, 1.5, 3]

[stop]
errors = 10
"""


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(text, encoding="utf-8"):
    Path("f.toml").write_bytes(text.encode(encoding))
    if "channel" in text:
        return [point.digest for point in scenario.load("f.toml").points]
    return profiles.load("f.toml")


def changed(old, new):
    text = PROFILE if old in PROFILE else SCENARIO
    assert old in text
    return text, text.replace(old, new)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_endings(encoding, ending):
    assert load(PROFILE.replace("\n", ending), encoding) == load(PROFILE)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("7.68e6", new) for new in ("7,68e6", "7.68M", "7,68 MHz", '"7,68M"', "7.68e6;")),
        *(("-0.5", new) for new in ("-0,5", "-.5", "\u22120,5", "\u00a0-0.5")),
        ('"oqam"', "\u201coqam\u201d"),
        ('"os"', "\u2018OS\u2019"),
        ("[pilots]", "\ufeff[Pilots]"),
        ("[0.5, 1.5, 3]", "[0,5; 1,5; 3]"),
        ("[0.5, 1.5, 3]", "[.5, 1.5, 3]"),
        ('["fbmc", "ofdm"]', "[\u201efbmc\u201c, \u201eofdm\u201c]"),
    ],
)
def test_a_slip_is_mended_with_a_warning_that_names_its_line(old, new):
    clean, typed = changed(old, new)
    line = clean[: clean.index(old)].count("\n") + 1
    with pytest.warns(RepairWarning, match=rf"^f\.toml, line {line}: .* was read as") as told:
        mended = load(typed)
    assert [warning.filename for warning in told] == [__file__]
    assert mended == load(clean)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("7.68e6", '"7680k"'),
        ("[pilots]", '[Payload]\nconstellation = "Q-PSK"\n[pilots]'),
        ("[0.5, 1.5, 3]", "[0.5,1.5, 3]"),
    ],
)
def test_valid_toml_gets_no_warning(old, new, recwarn):
    clean, typed = changed(old, new)
    assert load(typed) == load(clean)
    assert not recwarn


def test_commands_tell_each_repair_once(run, capfd):
    Path("paths.csv").write_text("delay_ns,power_db,phase\n0,0,10\n50,-3,20\n")
    Path("base.toml").write_text('base = "fbmc"\npilots.boost_db = 1,5\n')
    Path("p.toml").write_text('base = "base.toml"\n')
    Path("s.toml").write_text(
        'profiles = ["p.toml"]\nchannel = "paths.csv"\nsnr_db = 5,10\n'
        "[sweep]\nchannel.doppler = [1, 2]\n[stop]\nmax_trials = 1\n"
    )
    assert sorted(run("sim s.toml --out d --workers 1")["warnings"]) == [
        "base.toml, line 2: 'pilots.boost_db = 1,5' was read as 'pilots.boost_db = 1.5'; for two "
        "values, write [1, 5]",
        "paths.csv, line 1: column 3 (phase) was ignored; only delays and powers are read",
        "s.toml, line 3: 'snr_db = 5,10' was read as 'snr_db = 5.10'; for two values, "
        "write [5, 10]",
    ]
    cli.execute(["profiles", "p.toml"])
    assert "warning: base.toml, line 2: " in capfd.readouterr().err


def test_a_block_tells_of_a_repair_as_a_flowgraph_starts():
    Path("p.toml").write_text("sample_rate = 2M\n")
    script = "from gnuradio import postofdm; postofdm.burst_receiver('p.toml')"
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert "RepairWarning: p.toml, line 1: 'sample_rate = 2M' was read as" in said


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("description", "My profile\ndescription", 1, "start a title or a comment with #"),
        ("7.68e6", "7,680", 2, "write 7680 or 7.680"),
        ("7.68e6", '"7,680k"', 2, "sample_rate is '7,680k'"),
        ("7.68e6", "7 680 000", 2, "write numbers as in 7.68e6"),
        ("7.68e6", "7.68e6\nfft_size = 2k", 3, "no quotes, prefix or unit"),
        ("7.68e6", "7.68e6\nsample_rate = 1", 3, "given twice"),
        ("7.68e6", "7.68e6\nSample_Rate = 1", 3, "given twice"),
        ("1..100", "1..1000", 3, "carriers has 1000"),
        ('"oqam"', "oqam", 6, 'text needs quotes, as in "oqam"'),
        ('"oqam"', '"oqam"\npulse = "C:\\Users\\me\\taps.csv"', 7, "'single quotes'"),
        ("receiver", "reciever", 7, "did you mean 'receiver'"),
        ("[pilots]", "[pilot]", 9, "did you mean 'pilots'"),
        ("-0.5", "50", 10, "from -6 to 9"),
        ("[0.5, 1.5, 3]", "[0,5, 1,5]", 5, "may have decimal commas"),
        ("[0.5, 1.5, 3]", '[1, "x"]', 5, "snr_db is 'x'"),
        ("[0.5, 1.5, 3]", "{ from = 0, to = 9, step = -1 }", 5, "sweep.snr_db.step"),
        ("errors = 10", "errors = -1", 8, "stop.errors"),
        ("errors = 10", 'errors = "10', 8, "not valid TOML"),
    ],
)
@pytest.mark.filterwarnings("ignore::gnuradio.postofdm.RepairWarning")
def test_a_refusal_names_file_line_and_cause(old, new, line, cause):
    with pytest.raises(ValueError, match=rf"^f\.toml, line {line}: .*{re.escape(cause)}"):
        load(changed(old, new)[1])


@pytest.mark.parametrize("value", ["9" * 5000, "[" * 5000], ids=["digits", "brackets"])
def test_what_overwhelms_the_parser_is_refused(value):
    with pytest.raises(ValueError, match=r"^f\.toml has a number too long, or brackets too deep"):
        load(f"fft_size = {value}")


def spoilt(table):
    """Copies of a table with one value of the wrong kind or size."""
    for key, value in table.items():
        wrong = ["x", -1, 1.5, 2**63 - 1, float("nan"), True, [], [1, "x"], {"x": 1}]
        yield from (table | {key: other} for other in wrong)
        if isinstance(value, dict):
            yield from (table | {key: other} for other in spoilt(value))


@pytest.mark.parametrize("path", sorted(STORED.glob("*-*.toml")), ids=lambda path: path.stem)
def test_a_wrong_value_under_any_key_is_taken_or_explained(path, monkeypatch):
    monkeypatch.chdir(STORED)
    read = profiles.load if path.stem.startswith("profile") else scenario.load
    refused = 0
    for values in spoilt(tomllib.loads(path.read_text())):
        try:
            read(values)
        except ValueError as error:
            assert str(error).startswith(("profile: ", "scenario: "))
            refused += 1
    assert refused > 40


def test_a_pulse_file_gets_its_lines_named_too():
    Path("p.json").write_text('{\n "fft_size": 16,\n "Hop": "x",\n "design": {\n  "hop": 1}\n}')
    with pytest.raises(ValueError, match=r"^p\.json, line 3: hop is 'x'"):
        pulses.load_pair("p.json")
