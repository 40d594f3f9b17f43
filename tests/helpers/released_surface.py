# SPDX-License-Identifier: GPL-3.0-or-later
"""All that users' programs can name, as plain values. At a release, store it beside the others:

./run python tests/helpers/released_surface.py tests/fixtures/surface-2.json

Each part maps a place either to the set of names found there, or to a list whose order counts.
"""

import dataclasses
import importlib
import inspect
import json
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import grc_helpers
import link_helpers
import pmt
import signatures
import yaml
from command_helpers import POSTOFDM
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import channels, cli, kernel, profiles, pulses
from gnuradio.postofdm.system import installation
from locations import ROOT
from radio_helpers import PATIENT

# Those that the manual shows. The others are internal.
MODULES = ("blocks", "kernel", "pulses", "pulses.analysis", "constellations", "profiles")
MODULES += ("channels", "sim", "sim.exit_chart")
DESIGNS = ("fmt", "pops", "hermite", "compare", "nuc")
_SMALL = "--fft-size 16 --delay-spread 300ns --doppler 3k"
_RADIO = f"--device {PATIENT} --freq 915M"
# In this order, as later lines read what earlier ones wrote.
COMMAND_LINES = (
    "link in out --channel eva --snr 30",
    f"link in out {_RADIO}",
    "tx in take",
    f"tx in {_RADIO}",
    "rx take out",
    f"rx out {_RADIO} --duration 1ms",
    "demo",
    f"design fmt {_SMALL} --no-plots --out fmt.json",
    f"design pops {_SMALL} --starts 1 --no-plots --out pops.json",
    f"design hermite {_SMALL} --terms 3 --starts 1 --no-plots --out hermite.json",
    "design compare fmt.json pops.json --delay-spread 300ns --doppler 3k",
    "design nuc --points 8 --esn0 6 --starts 1 --out nuc.json",
    "sim scenario.toml --out simulated --workers 1",
    "profiles",
    "profiles fbmc",
    "reproduce --list",
    "reproduce link-spectrum --quick",
    "bench --list",
    "bench ofdm-modulator",
    "example",
    "doctor",
    "--version",
)


def _is_ours(value):
    return (getattr(value, "__module__", None) or "").startswith("gnuradio.postofdm")


def _public(module):
    found = (name for name, value in vars(module).items() if _is_ours(value))
    own = (name for name in found if getattr(module, name).__module__ == module.__name__)
    return [name for name in getattr(module, "__all__", own) if not name.startswith("_")]


def _members(kind):
    """Its own and its inherited ones, but not GNU Radio's or Python's."""
    names = {name for base in kind.__mro__ if _is_ours(base) for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return {name for name in names if not name.startswith("_")}


def _python_names():
    for module_name in MODULES:
        module = importlib.import_module(f"gnuradio.postofdm.{module_name}")
        for name in _public(module):
            # Blocks are promised at the top level.
            holder = postofdm if module_name == "blocks" else module
            yield holder.__name__.removeprefix("gnuradio."), name, getattr(holder, name)


def python_names():
    found = {}
    for module, name, value in _python_names():
        found.setdefault(module, set()).add(name)
        if inspect.isclass(value):
            found[f"{module}.{name}"] = _members(value)
    return found


def _spelt(parameter):
    """Such as "gap=0". A star marks one that only a keyword can give."""
    text = f"{'*' * parameter.keyword_only}{parameter.name or ''}"
    if parameter.default is signatures.REQUIRED:
        return text
    is_plain = isinstance(parameter.default, str | int | float | tuple | None)
    return f"{text}={parameter.default!r}" if is_plain else f"{text}=..."


def _parameters(function):
    function = inspect.unwrap(getattr(function, "__func__", function))
    if not inspect.isfunction(function):
        overloads = signatures.of_binding(function) if function.__doc__ else []
        return overloads[0] if overloads else None
    return [
        signatures.Parameter(p.name, p.default, p.kind == p.KEYWORD_ONLY)
        for p in inspect.signature(function).parameters.values()
        if p.name not in ("self", "cls") and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    ]


def python_arguments():
    functions = {}
    for module, name, value in _python_names():
        if inspect.isclass(value):
            for member in ("__init__", *_members(value)):
                functions[f"{module}.{name}.{member}"] = getattr(value, member, None)
        else:
            functions[f"{module}.{name}"] = value
    found = {name: _parameters(f) for name, f in functions.items() if inspect.isroutine(f)}
    return {name: list(map(_spelt, given)) for name, given in found.items() if given is not None}


def cxx_classes():
    """The headers of the blocks and kernels that Python has too."""
    folder, names = ROOT / "include", {*postofdm.blocks.__all__, *kernel.__all__}
    found = {
        str(header.relative_to(folder)): names
        & set(re.findall(r"^(?:class|struct|using) (\w+)", header.read_text(), re.MULTILINE))
        for header in folder.rglob("*.h")
    }
    return {header: classes for header, classes in found.items() if classes}


def _entries():
    files = sorted(grc_helpers.BLOCK_FOLDER.glob("*.block.yml"))
    return [yaml.safe_load(file.read_text()) for file in files]


def grc_fields():
    """A stored flowgraph may leave a field out, so its default counts too."""
    found = {}
    for entry in _entries():
        found[entry["id"]] = {f"{f['id']}={f.get('default', '')}" for f in entry["parameters"]}
        for field in entry["parameters"]:
            if "options" in field:
                found[f"{entry['id']}.{field['id']}"] = set(map(str, field["options"]))
        for side in ("inputs", "outputs"):
            ports = entry.get(side, ())
            names = {port.get("id") for port in ports if port.get("domain") == "message"}
            found[f"{entry['id']} message {side}"] = names
    return found


def grc_ports():
    """Connections name stream ports by their number."""
    return {
        f"{entry['id']} {side}": [
            str(port["dtype"]) for port in entry.get(side, ()) if port.get("domain") != "message"
        ]
        for entry in _entries()
        for side in ("inputs", "outputs")
    }


def _document(line, folder=None):
    done = subprocess.run(
        [*POSTOFDM, *shlex.split(line), "--json"], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode in (0, 1), f"{line}\n{done.stderr}"
    return json.loads(done.stdout)


def options():
    found = {}
    for command in (*cli.COMMANDS, *(f"design {kind}" for kind in DESIGNS)):
        lines = re.findall(r"^  (-.*?)(?:  |$)", _document(f"{command} --help")["text"], re.M)
        found[command] = set(re.findall(r"--[\w-]+", " ".join(lines)))
    return found


def _keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}".removeprefix(".")
            yield from _keys(item, f"{path}.{key}")


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(bytes(100))
        for name in ("scenario.toml", "profile.toml", "channel.csv"):
            Path(folder, name).symlink_to(ROOT / "tests/fixtures/format-1" / name)
        return {line: set(_keys(_document(line, folder))) for line in COMMAND_LINES}


def _pdu_keys():
    (burst,) = link_helpers.bursts("fbmc", [b"keys"])
    receiver, kept = postofdm.burst_receiver(), blocks.message_debug()
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(burst), receiver)
    graph.msg_connect(receiver, "pdus", kept, "store")
    graph.run()
    return set(pmt.to_python(pmt.car(kept.get_message(0))))


def choices():
    """Names that are given as text."""

    def listed(line, key):
        return {entry["name"] for entry in _document(line)[key]}

    return {
        "profiles": set(profiles.names()),
        "pulses": set(pulses.names()),
        "channels": set(channels.names()),
        "constellations": set(kernel.payload_mode.constellation_names()),
        "code rates": set(kernel.payload_mode.code_rate_names()),
        "examples": set(installation.examples()),
        "experiments": listed("reproduce --list", "experiments"),
        "benchmarks": listed("bench --list", "benchmarks"),
        "PDU keys": _pdu_keys(),
        "simulated radio": _simulated_radio_arguments(),
    }


def _simulated_radio_arguments():
    try:
        postofdm.radio_source(f"{PATIENT},unknown=1", 915e6, 7.68e6)
    except ValueError as error:
        return set(str(error).partition("one of ")[2].split(", "))


SETS = (python_names, cxx_classes, grc_fields, options, json_keys, choices)
LISTS = (python_arguments, grc_ports)


def main(path):
    parts = []
    for part in (*SETS, *LISTS):
        places = sorted(part().items())
        lines = (
            f"  {json.dumps(k)}: {json.dumps(sorted(v) if part in SETS else v)}" for k, v in places
        )
        parts.append(f' "{part.__name__}": {{\n' + ",\n".join(lines) + "\n }")
    with path.open("x") as file:
        file.write("{\n" + ",\n".join(parts) + "\n}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
