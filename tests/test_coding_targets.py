# SPDX-License-Identifier: GPL-3.0-or-later
"""The mapping and coding tests again, on each other instruction set that this machine runs."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio.postofdm import kernel

FILES = [
    "test_mapping.py",
    "test_coding.py",
    "test_ldpc.py",
    "test_demapping_methods.py",
    "test_rsc.py",
    "test_ftn_codec.py",
]
SCRIPT = """
import sys, pytest
from gnuradio.postofdm import kernel
assert kernel.simd_target() == sys.argv[1]
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", "--assert=plain", *sys.argv[2:]]))
"""


@pytest.mark.parametrize("target", sorted(set(kernel.simd_targets()) - {kernel.simd_target()}))
def test_target_passes(target):
    result = subprocess.run(
        [sys.executable, "-c", SCRIPT, target, *FILES],
        cwd=Path(__file__).parent,
        env=os.environ | {"POSTOFDM_SIMD": target, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
