# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether what the module was built against is what it now runs on."""

import importlib
import importlib.util
import json
import os
import subprocess
import sys
from importlib import metadata

from ..installation import PACKAGE
from .finding import Finding

_REBUILD = "build gr-postofdm in a new build folder, and install it again"
# Modules that commands import, with their distributions' names.
PACKAGES = {
    "cloudpickle": "cloudpickle",
    "h5py": "h5py",
    "loky": "loky",
    "matplotlib": "matplotlib",
    "PIL": "pillow",
    "rich": "rich",
    "scipy": "scipy",
    "sigmf": "sigmf",
    "threadpoolctl": "threadpoolctl",
    "yaml": "pyyaml",
}


def built_with(name: str) -> str:
    return str(json.loads((PACKAGE / "built_with.json").read_text(encoding="utf-8"))[name])


def _installed_gnuradio(option: str) -> str | None:
    try:
        return subprocess.check_output(["gnuradio-config-info", option], text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def _release(version: str, parts: int) -> list[str]:
    return version.removeprefix("v").split(".")[:parts]


def check_gnuradio() -> Finding:
    version, built = _installed_gnuradio("--version"), built_with("gnuradio")
    if version is None:
        return Finding("GNU Radio", "failed", "not found", "apt install gnuradio")
    if not (importlib.util.find_spec("gnuradio") and importlib.util.find_spec("gnuradio.gr")):
        python = built_with("python")
        remedy = f"install into an environment made by: {python} -m venv --system-site-packages DIR"
        return Finding("GNU Radio", "failed", f"{sys.executable} does not see it", remedy)
    if _release(version, 3) != _release(built, 3):
        return Finding("GNU Radio", "failed", f"{version}, but built for {built}", _REBUILD)
    return Finding("GNU Radio", "ok", f"{version} on {sys.executable}")


def check_pybind11() -> Finding:
    wanted, built = _installed_gnuradio("--pybind"), built_with("pybind11")
    if wanted == built:
        return Finding("pybind11", "ok", f"{built}, as in GNU Radio")
    detail = f"built with {built}, but GNU Radio with {wanted or 'an unknown version'}"
    return Finding("pybind11", "failed", detail, _REBUILD)


def check_numpy() -> Finding:
    built = built_with("numpy")
    remedy = f"{sys.executable} -m pip install numpy=={built}"
    try:
        version = metadata.version("numpy")
    except metadata.PackageNotFoundError:
        return Finding("numpy", "failed", "not installed", remedy)
    # What is built for numpy 2 runs on 1 as well, but not the other way round.
    if int(_release(version, 1)[0]) > int(_release(built, 1)[0]):
        return Finding("numpy", "failed", f"{version}, but GNU Radio needs {built}", remedy)
    return Finding("numpy", "ok", version)


PREREQUISITES = (check_gnuradio, check_pybind11, check_numpy)


def check_blocks() -> Finding:
    try:
        postofdm = importlib.import_module("gnuradio.postofdm")
    except ImportError as error:
        return Finding("blocks", "failed", str(error), _REBUILD)
    transmitter, receiver = postofdm.burst_transmitter(), postofdm.burst_receiver()
    receiver.collect_packets()
    flowgraph = importlib.import_module("gnuradio.gr").top_block()
    flowgraph.connect(transmitter, receiver)
    transmitter.send(b"doctor")
    transmitter.finish()
    flowgraph.run()
    packet = receiver.receive(0)
    if packet is None or packet.data != b"doctor":
        remedy = "set POSTOFDM_SIMD=portable, and report the fault"
        return Finding("blocks", "failed", "a packet did not cross a perfect channel", remedy)
    return Finding("blocks", "ok", f"{postofdm.__version__} in {PACKAGE}; a packet got through")


def check_simd() -> Finding:
    kernel = importlib.import_module("gnuradio.postofdm.kernel")
    chosen, available = kernel.simd_target(), kernel.simd_targets()
    detail = f"{chosen}, of {', '.join(available)}"
    if chosen != available[0]:
        return Finding("SIMD", "warning", detail, "unset POSTOFDM_SIMD for full speed")
    if chosen == "portable":
        remedy = "use a processor with SSE4, AVX2 or NEON; a virtual machine may be hiding them"
        return Finding("SIMD", "warning", f"{chosen} on {os.uname().machine}: slow", remedy)
    return Finding("SIMD", "ok", detail)


def check_packages() -> Finding:
    missing = [name for module, name in PACKAGES.items() if not importlib.util.find_spec(module)]
    if missing:
        remedy = f"{sys.executable} -m pip install {' '.join(missing)} numpy=={built_with('numpy')}"
        return Finding("packages", "failed", f"missing: {', '.join(missing)}", remedy)
    versions = (f"{name} {metadata.version(name)}" for name in PACKAGES.values())
    return Finding("packages", "ok", ", ".join(versions))
