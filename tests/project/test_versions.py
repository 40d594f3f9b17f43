# SPDX-License-Identifier: GPL-3.0-or-later
"""./run and CMake refuse a system that is too old or too new, before they change anything."""

import os
import subprocess

import pytest
from locations import ROOT

CASES = [
    ("3.8.2.0", "3.11", "GNU Radio is 3.8.2.0, but gr-postofdm needs 3.10"),
    ("3.11.0.0", "3.12", "GNU Radio is 3.11.0.0, but gr-postofdm needs 3.10"),
    ("3.10.1.1", "3.10", "Python is 3.10, but gr-postofdm needs 3.11 or later"),
    ("3.10.1.1", "3.9", "Python is 3.9, but gr-postofdm needs 3.11 or later"),
]


def program(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize("is_installed", [True, False])
@pytest.mark.parametrize(("gnuradio", "python", "message"), CASES)
def test_run_installs_nothing_on_the_wrong_system(
    gnuradio, python, message, is_installed, tmp_path
):
    program(tmp_path / "gnuradio-config-info", f"echo {gnuradio}" if is_installed else "exit 127")
    program(tmp_path / "apt-cache", f"echo '  Candidate: {gnuradio}-2'")
    program(tmp_path / "dpkg-query", "exit 1")
    program(tmp_path / "apt-get", f"touch {tmp_path}/installed")
    settings = {
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
        "POSTOFDM_BUILD_DIR": str(tmp_path / "build"),
        "POSTOFDM_PYTHON": str(
            program(tmp_path / "python", f"case $2 in *version*) echo {python}; esac")
        ),
    }
    done = subprocess.run([ROOT / "run"], env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 2 and message in done.stderr
    assert not (tmp_path / "installed").exists() and not (tmp_path / "build/venv").exists()


@pytest.mark.parametrize(("gnuradio", "python", "message"), CASES)
def test_cmake_refuses_the_wrong_system(gnuradio, python, message, tmp_path):
    interpreter = program(tmp_path / "python", f"echo {python}")
    found = [f"-DGnuradio_VERSION={gnuradio}", f"-DPYTHON_EXECUTABLE={interpreter}"]
    command = ["cmake", *found, "-P", ROOT / "packaging/versions.cmake"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0 and message in " ".join(done.stderr.split())
