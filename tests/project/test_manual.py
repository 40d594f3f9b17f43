# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands, snippets and links that the README and the manual show."""

import importlib
import json
import os
import random
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import nbformat
import pytest
from gnuradio.postofdm import cli, profiles
from gnuradio.postofdm.cli.terminal import Outcome
from jupyter_client import AsyncKernelManager
from locations import ROOT
from nbclient import NotebookClient

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# The other commands open windows, take minutes, or have tests of their own.
RUN_HERE = {"link", "tx", "rx", "profiles", "reproduce", "design"}
# test_design_command.py and test_sim_scenarios.py run these pages' commands and scenarios.
RUN_ELSEWHERE = {"pulse-design.md", "simulator.md"}


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def commands(text):
    """Each line that calls postofdm, with the arguments of each call."""
    for line in text.replace("\\\n", "").splitlines():
        calls = re.findall(r"(?:^|\| )(?:postofdm|\./run) ([^|>#&]*)", line)
        calls = [words for call in calls if (words := shlex.split(call))[0] in cli.COMMANDS]
        if calls:
            yield line, calls


def can_run(line, calls):
    devices = re.findall(r"device[ =](\S+)", line)
    simulated = all(device.startswith("driver=postofdm_sim") for device in devices)
    return simulated and calls[0][0] in RUN_HERE


def run_line(line):
    # Without the clock, a busy machine loses no packets.
    line = line.replace("driver=postofdm_sim", "driver=postofdm_sim,realtime=false")
    command = f"{shlex.quote(sys.executable)} -m gnuradio.postofdm "
    line = re.sub(r"(^|\| )(?:postofdm|\./run) ", lambda found: found[1] + command, line)
    done = subprocess.run(["bash", "-o", "pipefail", "-c", line], capture_output=True, text=True)
    assert done.returncode == 0, f"{line}\n{done.stderr}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.stem)
def test_a_page_works_from_top_to_bottom(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("photo.jpg").write_bytes(random.Random(1).randbytes(20_000))
    Path("mine.csv").write_text("0\n1\n2\n1\n")
    for name in ("docs", "examples", "README.md"):
        Path(name).symlink_to(ROOT / name)
    names = {}
    for language, text in blocks(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif page.name in RUN_ELSEWHERE:
            continue
        elif language == "sh":
            for line, calls in commands(text):
                if can_run(line, calls):
                    run_line(line)
        elif language == "toml" and (named := re.match(r"# (\S+\.toml)\n", text)):
            Path(named[1]).write_text(text)
        elif language == "toml":
            profiles.from_dict(tomllib.loads(text))
    if page.stem == "tutorial":
        check_the_tutorials_gain()


def check_the_tutorials_gain():
    points = json.loads(Path("compared/results.json").read_text())["points"]

    def best(profile, is_ldpc):
        return max(
            point["metrics"]["goodput_mbps"]["value"]
            for point in points
            if (point["values"]["profile"], "ldpc" in point["values"]["case"]) == (profile, is_ldpc)
        )

    assert best("car", False) > 1.1 * best("ofdm", False)
    assert best("car", True) == pytest.approx(best("ofdm", True), rel=0.15)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_command_shown_is_understood(page, monkeypatch):
    for name in cli.COMMANDS:
        module = importlib.import_module(f"{cli.__name__}.{name}")
        monkeypatch.setattr(module, "run", lambda args, terminal: Outcome({}))
    shown = [text for language, text in blocks(page) if language == "sh"]
    calls = [call for text in shown for _, calls in commands(text) for call in calls]
    assert [call for call in calls if cli.execute(call) != 0] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page for page in PAGES[1:] if f"({os.path.relpath(page, ROOT)})" not in readme] == []


def test_the_guide_is_short():
    table = PAGES[0].read_text().partition("| Guide |")[2].partition("\n\n")[0]
    pages = [ROOT / name for name in re.findall(r"\]\((\S+\.md)\)", table)]
    assert 5000 < sum(len(page.read_text().split()) for page in pages) <= 8000


def test_every_picture_is_shown_and_small():
    shown = "".join(page.read_text() for page in PAGES)
    for picture in ROOT.glob("docs/images/*"):
        assert f"images/{picture.name})" in shown and picture.stat().st_size < 100_000


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(ROOT / "examples/first_steps.ipynb", as_version=4)
    # The kernel is this Python, whatever else Jupyter knows of, and it listens on no network.
    kernel = {"argv": [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]}
    (tmp_path / "kernels/ours").mkdir(parents=True)
    (tmp_path / "kernels/ours/kernel.json").write_text(json.dumps(kernel))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    manager = AsyncKernelManager(kernel_name="ours", transport="ipc", ip=str(tmp_path / "k"))
    NotebookClient(notebook, km=manager).execute(cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    text = "".join(output.get("text", "") for output in outputs)
    assert float(re.search(r"gains ([\d.]+) dB", text)[1]) > 10
