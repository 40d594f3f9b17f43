# SPDX-License-Identifier: GPL-3.0-or-later
"""A code from outside the link's sources: tests/native/repetition_code.cc."""

import json
import subprocess
from pathlib import Path

import pytest
from command_helpers import DATA, POSTOFDM
from locations import BUILD

pytestmark = pytest.mark.skipif(
    not (BUILD / "CMakeCache.txt").exists(), reason="needs the tree of ./run"
)


def command(line, status=0):
    """In a process of its own, as a code cannot be unregistered."""
    done = subprocess.run([*POSTOFDM, *line.split(), "--json"], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def test_a_repetition_code_works_in_the_link_the_commands_and_the_simulator(file_to_send):
    subprocess.run(["cmake", "--build", BUILD, "--target", "repetition_code"], check=True)
    library = str(BUILD / "tests/native/librepetition_code.so")
    Path("code.py").write_text(
        f"import ctypes\nctypes.CDLL({library!r}).register_repetition_code()"
    )
    mode = "--code-rate repeat-1/3 --constellation 64nuc"
    assert "ldpc-13/15" in command(f"tx in take {mode}", 2)["error"]

    command(f"tx in take {mode} --plugin code.py")
    assert "8 bursts had a code" in command("rx take out --profile fbmc", 1)["error"]
    command("rx take out --profile fbmc --plugin code.py")
    assert Path("out").read_bytes() == DATA
    Path("loose.toml").write_text(
        'base = "ftn"\nwaveform.tau = 0.95\npayload.constellation = "qpsk"'
    )
    command("link in out --profile loose.toml --code-rate repeat-1/3 --plugin code.py")

    Path("s.toml").write_text(
        'profile.payload.code_rate = "repeat-1/3"\nstop.trials = 10\nsweep.snr_db = [0, 8]\n'
    )
    points = command("sim s.toml --workers 2 --plugin code.py")["points"]
    assert [point["errors"] for point in points] == [10, 0]
