# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands example, grc and doctor. Real installations are the job of .ci/installs."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from gnuradio.postofdm.system import health, installation
from gnuradio.postofdm.system.health import companion, foundations
from locations import ROOT


def verdicts(document):
    return {check["name"]: check["verdict"] for check in document["checks"]}


def test_the_examples_are_listed(run):
    listed = [example["name"] for example in run("example")["examples"]]
    assert listed == sorted(path.stem for path in (ROOT / "examples").glob("*.grc"))


def test_a_misspelt_example_gets_a_suggestion(run):
    assert "did you mean 'loopback'" in run("example loopbak", 2)["error"]


def test_a_window_without_a_display_is_refused(run, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "GDK_BACKEND"):
        monkeypatch.delenv(name, raising=False)
    for line in ("example demonstrator", "grc"):
        assert "DISPLAY" in run(line, 2)["error"]


@pytest.mark.parametrize(
    ("kill", "number"),
    [(os.kill, signal.SIGINT), (os.killpg, signal.SIGINT), (os.killpg, signal.SIGTERM)],
)
def test_an_example_takes_its_options_and_stops_quietly(tmp_path, kill, number):
    command = [sys.executable, ROOT / "apps/postofdm", "example", "loopback", "--", "--text", "AB"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, cwd=tmp_path, process_group=0) as process:
        try:
            assert any("41 42" in line for line in process.stdout)
        finally:
            kill(process.pid, number)
        assert (process.communicate(timeout=30)[1], process.returncode) == ("", 0)
    assert not list(tmp_path.iterdir())


def test_grc_opens_a_copy_of_an_example_and_keeps_the_users_edits(run, tmp_path, monkeypatch):
    editor = tmp_path / "gnuradio-companion"
    editor.write_text(
        "import os, sys\n"
        "with open(sys.argv[1], 'a') as file: print(os.environ['GRC_BLOCKS_PATH'], file=file)"
    )
    editor.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.delenv("GRC_BLOCKS_PATH", raising=False)
    for _ in range(2):
        assert run("grc loopback")["flowgraphs"] == [str(tmp_path / "loopback.grc")]
    original = installation.examples()["loopback"].read_text()
    assert Path("loopback.grc").read_text() == original + f"{installation.block_folder()}\n" * 2
    run("grc absent.grc", 2)


def test_the_doctor_passes_this_build(run):
    document = run("doctor")
    assert {"GNU Radio", "pybind11", "numpy", "blocks", "SIMD", "GRC path"} < set(
        verdicts(document)
    )


def test_the_doctor_knows_every_dependency():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = {each.partition(">")[0] for each in needed if not each.startswith("numpy")}
    assert names == set(foundations.PACKAGES.values())


@pytest.mark.parametrize("name", ["GNU Radio", "pybind11", "numpy"])
def test_a_build_for_another_version_fails(name, monkeypatch):
    actual, key = foundations.built_with, name.lower().replace(" ", "")
    monkeypatch.setattr(foundations, "built_with", lambda k: "0.1.2" if k == key else actual(k))
    (failed,) = (finding for finding in health.examine() if finding.verdict == "failed")
    assert failed.name == name and "0.1.2" in failed.detail and failed.remedy


def test_the_doctor_sees_what_grc_would_find(tmp_path, monkeypatch):
    monkeypatch.setenv("GRC_BLOCKS_PATH", str(installation.block_folder()))
    if companion.check_block_path().verdict != "ok":
        pytest.skip("another copy of gr-postofdm is installed")
    monkeypatch.setenv("GRC_BLOCKS_PATH", str(tmp_path))
    assert f"GRC_BLOCKS_PATH={installation.block_folder()}" in companion.check_block_path().remedy
    (tmp_path / "postofdm_burst_receiver.block.yml").touch()
    assert f"another copy, in {tmp_path}" in companion.check_block_path().detail


def test_the_command_explains_a_package_that_does_not_import(tmp_path):
    copy = tmp_path / "gnuradio/postofdm"
    shutil.copytree(installation.PACKAGE, copy, ignore=shutil.ignore_patterns("*.so"))
    done = subprocess.run(
        [sys.executable, ROOT / "apps/postofdm", "doctor", "--json"],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
    )
    assert done.returncode == 1
    found = verdicts(json.loads(done.stdout))
    assert (found["numpy"], found["blocks"]) == ("ok", "failed")
