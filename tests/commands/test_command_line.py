# SPDX-License-Identifier: GPL-3.0-or-later
"""What holds for every command: help, refusals, numbers, and what goes to which stream."""

import json
import os
import pty
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from command_helpers import DATA, contents, started
from gnuradio.postofdm import cli, profiles
from gnuradio.postofdm.cli.quantities import parse_quantity

pytestmark = pytest.mark.usefixtures("file_to_send")
DESIGN = "design fmt --fft-size 32 --no-plots"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "name a command"),
        ("lnik in out", "did you mean 'link'"),
        ("link in", "required: OUT"),
        ("link in out --snr-db 3", "unknown option --snr-db (did you mean --snr?)"),
        ("link in out --proflie=ofdm", "unknown option --proflie (did you mean --profile?)"),
        ("tx in rec --sample-rate 1M", "did you mean --rate?"),
        ("design pops --out p --sample-rate 1M", "--rate?); see 'postofdm design pops --help'"),
        ("design fmt --out p -b", "-b; see 'postofdm design fmt --help'"),
        ("design bfdm --out p", "unknown kind 'bfdm'; here that is called 'hermite'"),
        ("link in out --profile hermite", "here that is called 'bfdm'"),
        ("profiles --toml", "--toml needs the NAME"),
        ("link in out more", "unrecognized arguments: more"),
        ("link in out --rate 1M", "--rate needs a radio"),
        ("link /dev/zero out", "/dev/zero has no end"),
        ("link absent out", "cannot read absent"),
        ("link . out", "cannot read ."),
        ("link in no/out", "folder does not exist"),
        ("link in ./in", "would overwrite the input"),
        ("link a.partial a", "would overwrite the input"),
        ("link a.partial link-to-a", "would overwrite the input"),
        ("link in kept", "cannot write kept.partial: it is a folder"),
        ("link in p.toml --profile p.toml", "would overwrite the input"),
        ("link in out --profile fmbc", "did you mean 'fbmc'"),
        ("link in out --channel moon", "moon"),
        ("link in out --channel table", "--channel room.csv"),
        ("link in out --repeat 0", "at least 1"),
        ("link in out --packet-bytes 28", "at least 29"),
        ("link in out --packet-bytes 8193", "8192"),
        ("link in out --constellation 7psk", "7psk"),
        ("tx in -", "--json needs standard output"),
        ("tx r.sigmf-data r", "would overwrite the input"),
        ("tx in r.sigmf-data --format cs8", "--format is for raw samples"),
        ("tx in rec --rate 100G", "at most 1000 times"),
        ("rx r r.sigmf-data", "would overwrite the input"),
        ("rx absent.cf32 out", "cannot read absent.cf32"),
        ("profiles absent", "absent"),
        ("reproduce absent", "unknown experiment"),
        ("bench absent", "unknown benchmark"),
        ("demo --out in", "cannot make the folder"),
    ],
)
def test_bad_input_is_explained_and_changes_nothing(run, line, cause):
    for name in ("a.partial", "r.sigmf-data"):
        Path(name).write_bytes(DATA)
    Path("p.toml").write_text(profiles.load("fbmc").to_toml())
    Path("link-to-a").symlink_to("a")
    Path("kept.partial").mkdir()
    before = contents()
    assert cause in run(line, status=2)["error"]
    assert contents() == before


@pytest.mark.parametrize(
    "line",
    [
        *("link {} out", "link in {}", "link in out --profile {}", "link in out --pulse {}"),
        *("link in out --channel {}.csv", "tx in {}", "tx in {}.cs8", "rx {} out", "rx {}.wav out"),
        *("profiles {}", "sim {}", "demo --out {}", "design compare {}", DESIGN + " --out {}"),
    ],
)
def test_a_name_that_is_too_long_is_bad_input(run, line):
    assert "File name too long" in run(line.format("n" * 300), status=2)["error"]
    assert list(contents()) == ["in"]


def test_a_name_with_no_room_for_the_partial_file_is_refused_at_once(run):
    assert ".partial: File name too long" in run(f"link in {'n' * 250}", status=2)["error"]


@pytest.mark.parametrize(
    "line",
    [
        "sim s.toml --out out",
        "demo --channel out/results.csv --out out",
        f"{DESIGN} --channel out/results.csv --out out/results.csv",
        "link in out/results.csv --channel out/results.csv",
        "link in out/results.csv --channel ~/out/results.csv",
    ],
)
def test_no_command_overwrites_its_channel_file(run, line, monkeypatch):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    Path("out").mkdir()
    Path("out/results.csv").write_text("delay_ns,power_db\n0,0\n300,-3\n")
    Path("s.toml").write_text('channel.file = "out/results.csv"')
    before = contents()
    assert "would overwrite the input" in run(line, status=2)["error"]
    assert contents() == before


def test_a_result_may_be_named_after_its_channel(run):
    Path("eva").touch()
    run(f"{DESIGN} --channel eva --out eva")


@pytest.mark.parametrize("text", ["2.4G", "2.4 GHz", "2400mhz", "2.4e9", "2400MS/s", "2400000ksps"])
def test_hertz_are_read_as_people_type_them(text):
    assert parse_quantity(text, "Hz") == 2_400_000_000


@pytest.mark.parametrize("text", ["0.05", "50m", "50ms", "50000 us", "5e7ns"])
def test_seconds_are_read_as_people_type_them(text):
    assert parse_quantity(text, "s") == 0.05


@pytest.mark.parametrize("command", cli.COMMANDS)
def test_each_command_has_help(run, command):
    assert f"usage: postofdm {command}" in run(f"{command} --help")["text"]
    assert command in run("--help")["text"]


def test_gnu_radios_logger_stays_off_standard_output():
    script = (
        "from gnuradio import gr; from gnuradio.postofdm import cli; "
        "cli.main(); gr.logger('probe').error('logged')"
    )
    done = subprocess.run([sys.executable, "-c", script, "profiles", "--json"], capture_output=True)
    assert json.loads(done.stdout)["default"] == "fbmc"
    assert b"logged" in done.stderr


def test_a_transfer_starts_without_the_slow_imports():
    script = "import sys; from gnuradio.postofdm import cli; print(cli.main(), *sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, "link", "in", "out"], capture_output=True)
    status, *modules = done.stderr.decode().splitlines()[-1].split()
    assert status == "0"
    assert not {"matplotlib", "scipy", "sigmf"} & set(modules)


def test_a_terminal_gets_a_progress_bar_and_plain_names():
    ours, theirs = pty.openpty()
    shown = b""
    with started("link in [bold]out", stderr=theirs, env=os.environ | {"TERM": "xterm"}) as link:
        os.close(theirs)
        with suppress(OSError):
            while text := os.read(ours, 4096):
                shown += text
        assert link.wait() == 0
    os.close(ours)
    assert b"100%" in shown
    assert b"into [bold]out" in shown


def test_profiles_lists_them_and_prints_one_that_loads_again(run, capfd):
    listed = {entry["name"]: entry for entry in run("profiles")["profiles"]}
    assert list(listed) == profiles.names()
    assert listed["fbmc"]["bit_rate"] == pytest.approx(
        8000 * 7.68e6 / listed["fbmc"]["burst_samples"]
    )
    assert cli.execute(["profiles"]) == 0
    assert [line.split()[0] for line in capfd.readouterr().out.splitlines()[1:]] == list(listed)
    assert cli.execute(["profiles", "ofdm"]) == 0
    Path("mine.toml").write_text(capfd.readouterr().out)
    assert run("profiles mine.toml")["settings"] == profiles.load("ofdm").to_dict()


def test_profiles_sums_up_a_file_and_prints_its_taps_only_if_asked(run, capfd):
    run(f"{DESIGN} --out p.json")
    Path("p.toml").write_text('fft_size = 32\nwaveform = {name = "pulse-shaped", pulse = "p.json"}')
    assert cli.execute(["profiles", "p.toml"]) == 0
    summary = capfd.readouterr().out
    assert "80 taps, hop 40" in summary and "qpsk at rate 1/2" in summary and len(summary) < 500
    assert cli.execute(["profiles", "p.toml", "--toml"]) == 0
    Path("whole.toml").write_text(capfd.readouterr().out)
    assert profiles.load("whole.toml") == profiles.load("p.toml")


@pytest.mark.parametrize("home", [None, "in/home"])
def test_the_link_works_without_a_home(home, tmp_path):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "HOME"))}
    environment |= {"TMP": str(tmp_path)} | ({"HOME": home} if home else {})
    with started("link in out", env=environment) as link:
        messages = link.communicate()[1]
        assert link.returncode == 0, messages
    assert Path("out").read_bytes() == DATA
