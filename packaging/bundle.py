# SPDX-License-Identifier: GPL-3.0-or-later
"""Puts Python packages into a folder: bundle.py FOLDER (missing | REQUIREMENT...).

`missing` stands for what pyproject.toml needs and this interpreter lacks.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from importlib import metadata
from pathlib import Path

PROJECT = Path(__file__).parent.parent / "pyproject.toml"


def find_missing(pip_install: list[str]) -> list[str]:
    needed = tomllib.loads(PROJECT.read_text(encoding="utf-8"))["project"]["dependencies"]
    # GNU Radio does not import with another numpy than the one it was built for.
    needed.append(f"numpy=={metadata.version('numpy')}")
    report = subprocess.check_output([*pip_install, "--dry-run", "--report", "-", *needed])
    return ["{name}=={version}".format(**e["metadata"]) for e in json.loads(report)["install"]]


def main(folder: str, *requirements: str) -> None:
    # A throw-away environment has pip even where the system has none, or forbids its use.
    with tempfile.TemporaryDirectory() as scratch:
        venv.create(scratch, system_site_packages=True, with_pip=True)
        pip_install = [f"{scratch}/bin/python", "-I", "-m", "pip", "install", "--quiet"]
        # Wheels alone, so that no downloaded code runs as root.
        pip_install += ["--disable-pip-version-check", "--only-binary", ":all:"]
        wanted = find_missing(pip_install) if requirements == ("missing",) else requirements
        if wanted:
            print("-- Bundling:", *wanted, flush=True)
            options = ["--no-deps", "--no-compile", "--target", folder]
            subprocess.check_call([*pip_install, *options, *wanted])
            shutil.rmtree(Path(folder) / "bin", ignore_errors=True)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
