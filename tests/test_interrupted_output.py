# SPDX-License-Identifier: GPL-3.0-or-later
"""sim, design and demo with a full disk, a closed pipe, no home, or an input in their way."""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio.postofdm import cli

POSTOFDM = [sys.executable, str(Path(__file__).parent.parent / "apps/postofdm")]
SCENARIO = 'profiles = ["ofdm"]\n[sweep]\nsnr_db = [20, 30]\n[stop]\nmax_trials = 2\n'
PATHS = "delay_ns,power_db\n0,0\n300,-3\n"
DESIGN = "design pops --sample-rate 1M --fft-size 32 --doppler 1k"
COMMANDS = {
    "sim s.toml --workers 1 --out out": "report.html",
    f"{DESIGN} --delay-spread 2us --out out/p.json": "p.html",
}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()
    Path("s.toml").write_text(SCENARIO)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(("line", "page"), COMMANDS.items())
def test_a_full_disk_leaves_each_result_old_or_whole(line, page, capfd):
    Path("out", page).write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, limits[1]))
    try:
        status = cli.execute(line.split())
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 1
    assert "File too large" in capfd.readouterr().err
    assert Path("out", page).read_text() == "old"
    for path, content in contents().items():
        assert len(content) < 10_000 and not path.name.startswith(".")
        assert path.suffix != ".json" or json.loads(content)


@pytest.mark.parametrize(("line", "page"), COMMANDS.items())
def test_a_closed_pipe_costs_no_result(line, page):
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*POSTOFDM, *line.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert b"Traceback" not in result.stderr
    assert Path("out", page).read_text().rstrip().endswith("</html>")


@pytest.mark.parametrize(
    "line",
    [
        "sim own.toml --out out",
        "demo --channel out/results.csv --out out",
        f"{DESIGN} --channel out/results.csv --out out/results.csv",
        "link s.toml out/results.csv --channel out/results.csv",
    ],
)
def test_no_command_overwrites_its_channel_file(line, capfd):
    Path("out/results.csv").write_text(PATHS)
    Path("own.toml").write_text('channel.file = "out/results.csv"\n' + SCENARIO)
    before = contents()
    assert cli.execute(line.split()) == 2
    assert "would overwrite the input" in capfd.readouterr().err
    assert contents() == before


@pytest.mark.parametrize("home", [None, "s.toml/home"])
def test_the_link_works_without_a_home(home):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "HOME"))}
    environment |= {"TMP": str(Path("out").absolute())} | ({"HOME": home} if home else {})
    line = [*POSTOFDM, "link", "s.toml", "copy"]
    result = subprocess.run(line, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert Path("copy").read_text() == SCENARIO
