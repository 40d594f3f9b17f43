# SPDX-License-Identifier: GPL-3.0-or-later
"""Where this copy's data and modules are, and how GNU Radio's tools come to see them."""

import os
import shutil
import sys
from pathlib import Path

from ..inputs.errors import InputError

PACKAGE = Path(__file__).parent.parent
_BLOCKS = Path("share/gnuradio/grc/blocks")
_EXAMPLES = Path("share/gnuradio/examples/postofdm")
_SYSTEM_PREFIXES = (Path("/"), Path("/usr"), Path("/usr/local"))


def prefix() -> Path:
    """The installation's root. A build tree is laid out like one."""
    for folder in PACKAGE.parents:
        if (folder / _EXAMPLES).is_dir():
            return folder
    raise InputError(f"no folder above {PACKAGE} holds {_EXAMPLES}; install gr-postofdm again")


def block_folder() -> Path:
    return (prefix() / _BLOCKS).resolve()


def example_folder() -> Path:
    return (prefix() / _EXAMPLES).resolve()


def private_soapy_folder() -> Path | None:
    """The simulated radio's folder, unless SoapySDR searches it anyway."""
    if (PACKAGE / "soapy").is_dir():
        return PACKAGE / "soapy"
    for root in PACKAGE.parents:
        if root in _SYSTEM_PREFIXES:
            break
        for libraries in ("lib", "lib64"):
            for module in root.glob(f"{libraries}/SoapySDR/modules*/libpostofdm_sim.so"):
                return module.parent
    return None


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(example_folder().glob("*.grc"))}


def scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(example_folder().glob("scenarios/*.toml"))}


def tool_command(name: str) -> list[str]:
    """grcc or gnuradio-companion. Left to itself, each would start the system's Python."""
    path = shutil.which(name)
    if path is None:
        raise InputError(f"{name} is not on PATH; it comes with GNU Radio")
    return [sys.executable, path]


def tool_environment() -> dict[str, str]:
    """The environment in which GRC, and the flowgraphs that it starts, use this copy."""
    additions = {"GRC_BLOCKS_PATH": block_folder()}
    site_folder = PACKAGE.parent.parent
    if site_folder.name != "dist-packages" and sys.prefix == sys.base_prefix:
        additions["PYTHONPATH"] = site_folder
    return dict(os.environ) | {
        name: os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
        for name, folder in additions.items()
    }
