# SPDX-License-Identifier: GPL-3.0-or-later
"""Stubs, kernels and blocks agree on names, order and defaults."""

import inspect
import subprocess
import sys

import pytest
import signatures
from gnuradio import postofdm
from gnuradio.postofdm import kernel
from locations import ROOT


def test_the_generated_files_are_current():
    command = [sys.executable, ROOT / "tools/generate.py", "--check"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, f"run ./run generate:\n{done.stdout}{done.stderr}"


SAME_NAMES = {name: name for name in postofdm.blocks.__all__ if name in kernel.__all__}
CODES = {"atsc3": "atsc3_bicm", "dvbt2": "dvbt2_bicm", "ldpc": "ldpc_code", "rsc": "rsc_code"}
CODERS = {f"{code}_{end}": CODES[code] for code in CODES for end in ("encoder", "decoder")}
# These take a profile, or plain lists, where their kernels take objects.
OTHER_FORMS = {"burst_transmitter", "burst_receiver", "multiuser_receiver"}


@pytest.mark.parametrize(("block", "its_kernel"), (SAME_NAMES | CODERS).items())
def test_a_block_takes_its_kernels_arguments_in_order_and_with_their_defaults(block, its_kernel):
    ours, theirs = (
        {p.name: None if p.default == () else p.default for p in signatures.of_constructor(kind)}
        for kind in (getattr(postofdm, block), getattr(kernel, its_kernel))
    )
    shared = [(name, default) for name, default in ours.items() if name in theirs]
    assert shared == [(name, default) for name, default in theirs.items() if name in ours]
    if block not in OTHER_FORMS and not block.endswith("encoder"):
        assert theirs.keys() <= ours.keys()


def test_the_package_exports_its_own_modules_and_no_others():
    for name, value in vars(postofdm).items():
        is_module = inspect.ismodule(value) and not name.startswith("_")
        assert not is_module or value.__name__ == f"gnuradio.postofdm.{name}"


@pytest.mark.parametrize("package", [postofdm.blocks, kernel], ids=["blocks", "kernel"])
def test_every_name_has_help(package):
    assert [name for name in package.__all__ if not getattr(package, name).__doc__] == []
