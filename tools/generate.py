# SPDX-License-Identifier: GPL-3.0-or-later
"""Rewrites the files that follow from the compiled code: "./run generate [--check]".

They are the bindings' stubs, and the lists of codes in the GRC entries.
"""

import importlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from gnuradio.postofdm import kernel
from stubs import stub

ROOT = Path(__file__).parent.parent
BINDINGS = ROOT / "python/postofdm/bindings"
_CODE_LIST = re.compile(
    r"(  # From the table of codes.*\n  options: \[(?:'', )?).*\n"
    r"  option_labels: (\[(?:From the profile, )?).*"
)


def _formatted(text: str, path: Path) -> str:
    for task in (["check", "--select", "I", "--fix-only"], ["format"]):
        command = [sys.executable, "-m", "ruff", *task, "--quiet", "--stdin-filename", str(path)]
        text = subprocess.check_output(command, input=text, text=True, cwd=ROOT)
    return text


def _stubs() -> Iterator[tuple[Path, str]]:
    for source in sorted(BINDINGS.glob("*.cc")):
        # The others are gr_modtool's.
        if source.stem != "python_bindings" and not source.stem.endswith("_python"):
            module = importlib.import_module(f"gnuradio.postofdm.bindings.{source.stem}")
            path = source.with_suffix(".pyi")
            yield path, _formatted(stub(module), path)


def _entries() -> Iterator[tuple[Path, str]]:
    names = kernel.payload_mode.code_rate_names()
    labels = [name.replace("-", " ").upper() for name in names]
    lists = rf"\g<1>{', '.join(names)}]\n  option_labels: \g<2>{', '.join(labels)}]"
    for path in sorted(ROOT.glob("grc/*.yml")):
        yield path, _CODE_LIST.sub(lists, path.read_text())


def main(*options: str) -> int:
    files = [*_stubs(), *_entries()]
    stale = [(path, text) for path, text in files if not path.exists() or path.read_text() != text]
    for path, text in stale:
        print(path.relative_to(ROOT))
        if "--check" not in options:
            path.write_text(text)
    return 1 if stale and "--check" in options else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
