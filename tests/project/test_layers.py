# SPDX-License-Identifier: GPL-3.0-or-later
"""Dependencies point one way, in C++ and in Python, and kernels know nothing of the scheduler."""

import ast
import functools
import graphlib
import re

import pytest
from locations import ROOT

MAY_USE = {
    "dsp": set(),
    "mapping": {"dsp"},
    "fec": {"dsp"},
    "channel": {"dsp"},
    "waveform": {"dsp"},
    "coded": {"dsp", "mapping", "fec", "waveform"},
    "link": {"dsp", "mapping", "fec", "waveform", "coded"},
    "soapy": {"dsp", "channel"},
}
SCHEDULER_FREE_HEADERS = {"gnuradio/fft/fft.h", "gnuradio/digital/crc.h"}
PACKAGE = ROOT / "python/postofdm"
# From the bottom up. Within a layer, too, a package may use only those before it.
LAYERS = {
    "foundation": ("inputs", "system", "files", "report", "bindings"),
    "signals": ("plugins", "constellations", "kernel", "channels", "pulses", "profiles"),
    "flowgraphs": ("radio", "blocks", "recordings", "transfer"),
    "studies": ("sim", "demo", "reproduce", "bench"),
    "commands": ("cli",),
}
ORDER = [package for packages in LAYERS.values() for package in packages]


def includes(area):
    for folder in (ROOT / "lib" / area, ROOT / "include/gnuradio/postofdm" / area):
        for source in folder.glob("*"):
            for header in re.findall(r'#include [<"](.+)[>"]', source.read_text()):
                yield source.name, header


def test_every_area_has_a_rule():
    areas = {folder.name for folder in (ROOT / "lib").iterdir() if folder.is_dir()}
    assert areas - {"blocks", "iio"} <= set(MAY_USE)


@pytest.mark.parametrize("area", MAY_USE)
def test_an_area_includes_only_the_layers_below_it(area):
    for source, header in includes(area):
        used = header.removeprefix("gnuradio/postofdm/").split("/")[0]
        if header.startswith("gnuradio/postofdm/") or used in {*MAY_USE, "blocks", "iio", ".."}:
            assert used in MAY_USE[area] | {area}, f"{source} includes {header}"
        elif used in ("gnuradio", "pmt"):
            assert header in SCHEDULER_FREE_HEADERS, f"{source} includes {header}"


@functools.cache
def python_imports():
    """For each module, those of ours that it imports anywhere, also within a function."""
    files = {
        file.relative_to(PACKAGE).with_suffix("").parts: file
        for file in (*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pyi"))
    }
    modules = {parts[:-1] if parts[-1] == "__init__" else parts: parts for parts in files}
    found = {module: set() for module in modules}
    for module, parts in modules.items():
        for node in ast.walk(ast.parse(files[parts].read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*parts[: -node.level], *filter(None, (node.module or "").split(".")))
                named = {(*base, alias.name) for alias in node.names}
                found[module] |= {name if name in modules else base for name in named}
            elif isinstance(node, ast.Import | ast.ImportFrom):
                assert "postofdm" not in ast.unparse(node), f"{module} must import relatively"
    return found


def test_every_python_package_has_a_layer_and_no_module_lies_loose():
    assert {module[0] for module in python_imports() if module} == {*ORDER, "__main__"}
    picture = (ROOT / "docs/architecture.md").read_text()
    for layer, packages in LAYERS.items():
        assert re.search(rf"{layer} +{' +'.join(packages)}\b", picture)


@pytest.mark.parametrize("package", ORDER)
def test_a_python_package_imports_only_those_below_it(package):
    allowed = ORDER[: ORDER.index(package) + 1]
    for module, imported in python_imports().items():
        if module[:1] == (package,):
            assert all(each and each[0] in allowed for each in imported), module


def test_no_python_modules_import_each_other_in_a_circle():
    graphlib.TopologicalSorter(python_imports()).prepare()
