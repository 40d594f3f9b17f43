# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether GNU Radio Companion, started on its own, would open and use this copy."""

import importlib
import subprocess
from pathlib import Path

from .. import installation
from .finding import Finding
from .foundations import built_with

_ENTRY = "postofdm_burst_receiver.block.yml"
_OUR_WAY = "start GRC by 'postofdm grc', or"


def _plain_python(code: str) -> str | None:
    """What the interpreter that GRC starts on prints, or None if the code fails."""
    done = subprocess.run([built_with("python"), "-P", "-c", code], capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else None


def check_block_path() -> Finding:
    try:
        ours = installation.block_folder()
    except ValueError as error:
        return Finding("GRC path", "failed", str(error))
    gr = importlib.import_module("gnuradio.gr")
    config = importlib.import_module("gnuradio.grc.core.Config")
    searched = config.Config(gr.version(), prefs=gr.prefs()).block_paths
    copies = [Path(folder).resolve() for folder in searched if Path(folder, _ENTRY).exists()]
    others = [folder for folder in copies if folder != ours]
    if others:
        detail = f"GRC finds the blocks of another copy, in {others[-1]}"
        return Finding("GRC path", "warning", detail, "remove one of the two installations")
    if not copies:
        remedy = f"{_OUR_WAY} export GRC_BLOCKS_PATH={ours}"
        return Finding("GRC path", "warning", f"GRC does not search {ours}", remedy)
    return Finding("GRC path", "ok", str(ours))


def check_import() -> Finding:
    python, package = built_with("python"), installation.PACKAGE
    found = _plain_python(
        "import importlib.util as u; print(*u.find_spec('gnuradio.postofdm')"
        ".submodule_search_locations)"
    )
    if found and Path(found).resolve() == package.resolve():
        return Finding("GRC run", "ok", f"{python} imports this copy")
    detail = f"{python}, which runs GRC's flowgraphs, imports {found or 'no gnuradio.postofdm'}"
    site = package.parent.parent
    return Finding("GRC run", "warning", detail, f"{_OUR_WAY} export PYTHONPATH={site}")


def check_editor() -> Finding:
    if _plain_python("import gi; gi.require_version('Gtk', '3.0')") is None:
        return Finding("GRC GUI", "warning", "GTK 3 is missing", "apt install gir1.2-gtk-3.0")
    return Finding("GRC GUI", "ok", "GTK 3 is there")


CHECKS = (check_block_path, check_import, check_editor)
