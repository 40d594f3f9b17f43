# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_modtool adds blocks to a copy of the tree."""

import shutil
import subprocess

import pytest
from gnuradio.postofdm.system import installation
from locations import ROOT


@pytest.fixture
def tree(tmp_path):
    copy = tmp_path / "gr-postofdm"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build*", "fixtures"))
    return copy


def add(tree, language, name):
    (tree / "notice").write_text("SPDX-License-Identifier: GPL-3.0-or-later\n")
    options = f"add -t sync -l {language} --license-file notice --add-python-qa -y {name}"
    command = [*installation.tool_command("gr_modtool"), *options.split(), "--argument-list="]
    done = subprocess.run(command, cwd=tree, input="n\n" * 3, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_added_blocks_are_built_and_exported(tree):
    add(tree, "cpp", "doubler")
    add(tree, "python", "halver")
    assert "from .halver import halver" in (tree / "python/postofdm/__init__.py").read_text()
    assert (tree / "grc/postofdm_doubler.block.yml").exists()
    subprocess.run(
        ["cmake", "-S", tree, "-B", tree / "build", "-G", "Ninja"], check=True, capture_output=True
    )
    assert (tree / "build/site/gnuradio/postofdm/halver.py").exists()
    targets = subprocess.check_output(
        ["ninja", "-C", tree / "build", "-t", "targets", "all"], text=True
    )
    for source in ("doubler_impl.cc", "doubler_python.cc", "python_bindings.cc"):
        assert f"/{source}.o" in targets
