# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds the README and docs/ into a site: build_manual.py FOLDER. Any warning is a failure.

The pages stay plain Markdown. The README's tables give their order, and docstrings the API pages.
"""

import importlib
import inspect
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).parent.parent
PACKAGE = "gnuradio.postofdm"
API = {
    "blocks": "Blocks",
    "kernel": "Kernels",
    "profiles": "Profiles",
    "pulses": "Pulses",
    "pulses.analysis": "Pulse analysis",
    "constellations": "Constellations",
    "channels": "Channels",
    "sim": "Simulator",
    "plugins": "Plug-ins",
}
CONFIGURATION = """
project = html_title = "gr-postofdm"
extensions = ["myst_parser"]
myst_heading_anchors = 3
html_theme = "furo"
html_show_copyright = html_show_sourcelink = html_copy_source = False
highlight_language = "text"
add_module_names = False
html_static_path = ["static"]
html_css_files = ["manual.css"]
"""
STYLE = """
table.docutils td, table.docutils th { text-align: left; }
table.docutils { font-size: 0.9em; margin-left: 0; }
pre { white-space: pre-wrap; }
"""


def _toctree(caption: str, pages: list[str]) -> str:
    return "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""])


def _front_page() -> str:
    text = (ROOT / "README.md").read_text(encoding="utf-8").replace("](docs/", "](")
    trees = []
    for part in ("Guide", "Reference"):
        table = text.partition(f"| {part} |")[2].partition("\n\n")[0]
        trees.append(_toctree(part, re.findall(r"\]\(([\w-]+)\.md\)", table)))
    return text + "".join(trees) + _toctree("API", [f"api/{name}" for name in API])


def _signature(item: object) -> str:
    try:
        signature = inspect.signature(item)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return ""
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def _paragraphs(text: str) -> Iterator[str]:
    """Docstrings are plain text. Formulas and lists keep their lines, and the rest flows."""
    for paragraph in filter(str.strip, text.split("\n\n")):
        lines = paragraph.splitlines()
        if re.match(r"\s|[-*>] |\S+ = ", lines[0]) or re.search(r"\n\w+: ", paragraph):
            yield from ["::", "", *(f"   {line}" for line in lines), ""]
        else:
            parts = " ".join(paragraph.split()).split("`")
            plain = (re.sub(r"([^\w\s]|_)", r"\\\1", part) for part in parts)
            code = (rf"\ ``{part}``\ " for part in parts)
            yield from ["".join(p[n % 2] for n, p in enumerate(zip(plain, code, strict=True))), ""]


def _entry(kind: str, name: str, item: object, indent: str = "") -> list[str]:
    text = re.sub(rf"\b{PACKAGE}\.(bindings\.\w+\.)?", "", inspect.getdoc(item) or "")
    signature = _signature(item) if kind != "property" else ""
    # A compiled function's signature is its docstring's first line.
    if compiled := re.match(rf"{name}(\(.*\)) -> .*", text):
        signature = re.sub(r"self: [\w.]+(, )?", "", compiled[1])
        text = text[compiled.end() :]
    lines = [f".. py:{kind}:: {name}{signature}", ""]
    return [indent + line for line in (*lines, *(f"   {line}" for line in _paragraphs(text)))]


def _api_page(name: str, title: str) -> str:
    module = importlib.import_module(f"{PACKAGE}.{name}")
    shown = PACKAGE if name == "blocks" else module.__name__
    lines = [title, "=" * len(title), "", f".. py:module:: {shown}", "", f"In ``{shown}``.", ""]
    for item_name in sorted(module.__all__, key=str.lower):
        item = getattr(module, item_name)
        if inspect.isroutine(item):
            lines += _entry("function", item_name, item)
        elif inspect.isclass(item):
            lines += _entry("class", item_name, item)
            ours = [base for base in item.__mro__ if base.__module__.startswith(PACKAGE)]
            for member in sorted({key for base in ours for key in vars(base)}):
                value = getattr(item, member, None)
                is_compiled_init = member == "__init__" and not _signature(item)
                if member.startswith("_") and not is_compiled_init:
                    continue
                if isinstance(value, property):
                    lines += _entry("property", member, value, "   ")
                elif inspect.isroutine(value):
                    lines += _entry("method", member, value, "   ")
    return "\n".join(lines)


def main(folder: str) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(shutil.copytree(ROOT / "docs", Path(scratch, "source")))
        files = {"conf.py": CONFIGURATION, "static/manual.css": STYLE, "index.md": _front_page()}
        files |= {f"api/{name}.rst": _api_page(name, title) for name, title in API.items()}
        for name, text in files.items():
            (source / name).parent.mkdir(exist_ok=True)
            (source / name).write_text(text, encoding="utf-8")
        shutil.copy(ROOT / "LICENSE", source)
        options = [
            "--quiet",
            "--fail-on-warning",
            "--doctree-dir",
            f"{scratch}/trees",
        ]
        status = int(build_main([*options, str(source), folder]))
    if status == 0:
        print(f"Open {Path(folder, 'index.html')} in a browser.")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
