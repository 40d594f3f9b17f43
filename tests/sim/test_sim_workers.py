# SPDX-License-Identifier: GPL-3.0-or-later
"""Who runs the chunks, and in how many goes, changes no result."""

import json
import os
import random
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import Future
from contextlib import ExitStack, nullcontext
from pathlib import Path

import psutil
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import cli, sim
from gnuradio.postofdm.sim import runner, workers
from gnuradio.postofdm.sim.chunks import run_chunk
from locations import ROOT

POSTOFDM = [sys.executable, str(ROOT / "apps/postofdm")]
FILES = {
    "s.toml": """
        profiles = ["ofdm", "mine.toml"]
        profile.payload.packet_bytes = 40
        channel.file = "paths.csv"
        measure = ["ber", "evm"]
        sweep.snr_db = [-2, 4, 12]
        stop = { errors = 30, min_trials = 25, max_trials = 150 }
    """,
    "mine.toml": '[waveform]\nname = "oqam"',
    "paths.csv": "delay_ns,power_db\n0,0\n400,-3\n",
}


def write_files(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder / "s.toml"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path)


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The results of one worker, which all others must equal to the last bit."""
    results = sim.run(write_files(tmp_path_factory.mktemp("alone")), workers=1)
    assert {result.stopped_by for result in results.points} == {"errors", "budget"}
    return results


def figures(results):
    return results.to_dict()["points"]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def saved_chunks():
    return sorted(Path("out/chunks").glob("*/*.json"))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_two_workers_with_their_own_fft_wisdom(alone, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(Path("cache").absolute()))
    assert figures(sim.run("s.toml", workers=2)) == figures(alone)


def test_many_workers_that_finish_in_any_order(alone, monkeypatch):
    pending, shuffle = [], random.Random(1).shuffle

    def submit(chunk):
        pending.append((Future(), chunk))
        return pending[-1][0]

    def finish_one(progress):
        shuffle(pending)
        if pending:
            future, chunk = pending.pop()
            future.set_result(run_chunk(chunk, postofdm.__version__))

    crowd = nullcontext(workers.Workers(submit, lambda: 20))
    monkeypatch.setattr(runner, "open_workers", lambda *_: crowd)
    results = sim.run("s.toml", progress=finish_one)
    assert figures(results) == figures(alone)
    assert results.chunks_computed > alone.chunks_computed


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_run_stopped_halfway_resumes_and_leaves_no_workers(alone, number):
    line = [*POSTOFDM, "sim", "s.toml", "--out", "out", "--workers", "2"]
    with subprocess.Popen(line, stderr=subprocess.PIPE) as run:
        wait_for(lambda: len(saved_chunks()) >= alone.chunks_computed // 3)
        children = psutil.Process(run.pid).children()
        run.send_signal(number)
        said = run.communicate()[1].decode()
    assert len(children) >= 2
    wait_for(lambda: all(map(has_ended, children)))
    if number == signal.SIGINT:
        assert run.returncode == 1
        assert "running again resumes" in said
        assert "Traceback" not in said
    assert not Path("out/results.json").exists()

    results = sim.run("s.toml", "out", workers=1)
    assert figures(results) == figures(alone)
    assert results.chunks_resumed > 0 < results.chunks_computed


def test_saved_chunks_serve_only_unchanged_points():
    def run(**options):
        scenario = sim.load("s.toml").source | {"measure": [], "sweep": {"snr_db": [0]}}
        results = sim.run(scenario | {"stop": {"trials": 50}}, "out", workers=1, **options)
        return results.chunks_computed, results.chunks_resumed

    assert run() == (4, 0)
    assert run() == (0, 4)
    assert run(fresh=True) == (4, 0)
    cut, altered, newer, _ = saved_chunks()
    cut.write_text(cut.read_text()[:50])
    altered.write_text(altered.read_text().replace('"trials": 25', '"trials": 26'))
    newer.write_text(json.dumps(json.loads(newer.read_text()) | {"format": 2}))
    assert run() == (3, 1)
    Path("mine.toml").write_text(FILES["mine.toml"] + "\ndelta = 2")
    assert run() == (2, 2)
    Path("paths.csv").write_text(FILES["paths.csv"] + "900,-9\n")
    assert run() == (4, 0)


@pytest.fixture
def cluster(tmp_path):
    """A Dask scheduler and two workers on loopback, as processes in a folder of their own."""
    folder = tmp_path / "cluster"
    folder.mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*arguments):
            line = [sys.executable, "-m", "dask", *arguments, *local]
            settings = os.environ | {"TMPDIR": str(folder)}
            process = stack.enter_context(subprocess.Popen(line, cwd=folder, env=settings))
            stack.callback(process.kill)
            return process

        file = folder / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        crew = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, crew


def test_dask_gives_the_same_and_survives_a_worker_but_not_its_scheduler(alone, cluster, capfd):
    address, scheduler, crew = cluster
    assert cli.execute(["sim", "s.toml", "--out", "all", "--scheduler", address]) == 0
    assert json.loads(Path("all/results.json").read_text())["points"] == figures(alone)

    scenario = sim.load("s.toml")
    for name in FILES:
        Path(name).unlink()

    def killing(process):
        def watch(progress):
            if progress.points_done:
                process.kill()

        return watch

    assert figures(sim.run(scenario, scheduler=address, progress=killing(crew[0]))) == figures(
        alone
    )
    assert crew[0].wait(10) == -signal.SIGKILL

    with pytest.MonkeyPatch.context() as patch, pytest.raises(ConnectionError, match="resumes"):
        patch.setattr(workers, "_CONNECT_SECONDS", 2)
        sim.run(scenario, "out", scheduler=address, progress=killing(scheduler))
    resumed = sim.run(scenario, "out", workers=1)
    assert figures(resumed) == figures(alone)
    assert resumed.chunks_resumed > 0


def test_bad_choices_of_workers_are_explained(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(ValueError, match="cannot reach a Dask scheduler"):
            sim.run("s.toml", "out", scheduler=address)
        with pytest.raises(ValueError, match="not both"):
            sim.run("s.toml", "out", workers=2, scheduler=address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(ValueError, match="pip install"):
            sim.run("s.toml", "out", scheduler=address)
    with pytest.raises(ValueError, match="workers is 0"):
        sim.run("s.toml", "out", workers=0)
    assert not Path("out").exists()


def test_a_worker_of_another_version_refuses():
    with pytest.raises(ValueError, match=r"the client has 0\.1"):
        run_chunk(None, "0.1")
