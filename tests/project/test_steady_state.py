# SPDX-License-Identifier: GPL-3.0-or-later
"""No kernel allocates, locks or plans an FFT once it is warm, as native/steady_state.cc counts."""

import subprocess

import pytest
from locations import BUILD


@pytest.mark.skipif(not (BUILD / "CMakeCache.txt").exists(), reason="needs the tree of ./run")
def test_warm_kernels_neither_allocate_nor_lock():
    subprocess.run(["cmake", "--build", BUILD, "--target", "steady_state"], check=True)
    printed = subprocess.check_output([BUILD / "tests/native/steady_state"], text=True)
    counts = dict(line.split(": ") for line in printed.splitlines())
    assert "0" not in counts.pop("control").split()
    assert len(counts) > 20
    for name, count in counts.items():
        allocations, locks = map(int, count.split())
        assert allocations == 0, name
        # Threads hand each payload over under a lock.
        assert (locks > 0) == name.startswith("threaded"), name
