# SPDX-License-Identifier: GPL-3.0-or-later
"""Commands that meet a full disk, a closed pipe, a kill or Ctrl-C."""

import errno
import json
import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from command_helpers import CHUNK, DATA, bytes_written, started
from gnuradio.postofdm import cli, profiles
from radio_helpers import wait_until

ROOM = 5000
BURST = profiles.load("fbmc").burst_samples(1000)
# Each command, and its results that are larger than ROOM.
RESULTS = {
    "sim s.toml --workers 1 --out out": ["out/report.html"],
    "design pops --fft-size 32 --starts 1 --out out/p.json": ["out/p.html"],
    "design fmt --no-plots --out out/p.json": ["out/p.json"],
    "design nuc --points 256 --dimensions 1 --starts 2 --out out/c.csv": ["out/c.csv"],
    "demo --story none --out out": ["out/report.html", "out/sent.png", "out/fbmc.png"],
}
TRANSFERS = {
    "tx in out/rec": ["out/rec.sigmf-data", "out/rec.sigmf-meta"],
    "link in out/copy": ["out/copy"],
}
COMMANDS = RESULTS | TRANSFERS


def each_of(lines):
    return pytest.mark.parametrize("line", lines, ids=lambda line: line.split(" --")[0])


@pytest.fixture(autouse=True)
def short_jobs(file_to_send, monkeypatch):
    Path("out").mkdir()
    scenario = 'profiles = ["fbmc"]\n[sweep]\nsnr_db = [20, 30]\n[stop]\nmax_trials = 2\n'
    Path("s.toml").write_text(scenario)
    monkeypatch.setattr(profiles, "names", lambda: ["fbmc"])


def write_old_results(line):
    for name in COMMANDS[line]:
        Path(name).write_text("old")


def assert_each_result_is_old_or_whole(line):
    assert {Path(name).read_text() for name in COMMANDS[line]} == {"old"}
    for path in Path("out").rglob("*"):
        # A file that was cut off has just the size at which writing failed.
        assert path.stat().st_size != ROOM and not path.name.startswith(".")
        assert path.suffix != ".json" or str(path) in COMMANDS[line] or json.loads(path.read_text())


@each_of(COMMANDS)
def test_a_full_disk_leaves_each_result_old_or_whole(line, monkeypatch):
    write_old_results(line)
    # The captured streams are files too, and must not meet the limit.
    said = []
    monkeypatch.setattr(cli.Terminal, "say", lambda self, message: said.append(message))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (ROOM, limits[1]))
    try:
        status = cli.execute(line.split())
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 1
    assert re.search(r"out/\S+: File too large|no room for it", " ".join(said))
    assert_each_result_is_old_or_whole(line)


@pytest.mark.parametrize("line", ["tx in rec", "link in copy", "design fmt --out p.json"])
def test_a_disk_that_is_full_from_the_start_is_not_the_users_mistake(run, line, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", full)
        assert "No space left" in run(line, status=1)["error"]


# The command, in a process that dies as soon as any file in "out" has grown to ROOM.
KILLED_WHILE_WRITING = f"""
import resource, signal, sys
from gnuradio.postofdm import cli, profiles

def limit_at_first_result(event, arguments):
    if event == "open" and str(arguments[0]).startswith("out"):
        resource.setrlimit(resource.RLIMIT_FSIZE, ({ROOM}, {ROOM}))

profiles.names = lambda: ["fbmc"]
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
sys.addaudithook(limit_at_first_result)
cli.main()
"""


@each_of(RESULTS)
def test_a_kill_leaves_each_result_old_or_whole(line):
    write_old_results(line)
    done = subprocess.run([sys.executable, "-c", KILLED_WHILE_WRITING, *line.split()])
    assert done.returncode == -signal.SIGXFSZ
    assert_each_result_is_old_or_whole(line)


@each_of(TRANSFERS)
def test_a_killed_transfer_leaves_the_old_file(line):
    write_old_results(line)
    Path("in").write_bytes(DATA * 3000)
    with started(line) as process:
        wait_until(lambda: bytes_written(process) > 10**6)
        process.kill()
        assert process.wait() == -signal.SIGKILL
    assert_each_result_is_old_or_whole(line)


@each_of(RESULTS)
def test_a_closed_pipe_costs_no_result(line, capfd, monkeypatch):
    write_old_results(line)
    reader, writer = os.pipe()
    os.close(reader)
    monkeypatch.setattr(cli, "standard_output", lambda: writer)
    status = cli.execute(line.split())
    os.close(writer)
    assert status == 1
    assert capfd.readouterr().err.endswith("postofdm: standard output: Broken pipe\n")
    assert b"old" not in [Path(name).read_bytes() for name in COMMANDS[line]]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_rx_keeps_what_it_received(run, number):
    run("tx in rec.cf32")
    with started("rx - copy --json") as rx:
        # The silence is more than a pipe holds, so by now rx has read the three bursts.
        rx.stdin.write(Path("rec.cf32").read_bytes()[: 3 * BURST * 8] + bytes(2**21))
        rx.stdin.flush()
        rx.send_signal(number)
        assert rx.wait() == 1
        result = json.loads(rx.stdout.read())
    assert (result["interrupted"], result["missing"]) == (True, [[3, 7]])
    assert Path("copy.partial").read_bytes() == DATA[: 3 * CHUNK].ljust(len(DATA), b"\0")


@pytest.mark.parametrize("ending", ["Broken pipe", "interrupted"])
def test_tx_ends_when_its_reader_leaves_or_stalls_through_ctrl_c(ending):
    with started("tx in - --repeat 1000") as tx:
        tx.stdout.read(1000)
        if ending == "interrupted":
            tx.send_signal(signal.SIGINT)
        else:
            tx.stdout.close()
        assert tx.wait() == 1
        (message,) = tx.stderr.read().decode().splitlines()
    assert ending in message
