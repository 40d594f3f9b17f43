# SPDX-License-Identifier: GPL-3.0-or-later
"""List the example flowgraphs. Or compile one, or a .grc file of your own, and run it until its
window closes or Ctrl-C."""

import os
import subprocess
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from pathlib import Path

import yaml

from ..files.streams import standard_output
from ..inputs.errors import InputError
from ..inputs.settings import suggestion
from ..inputs.text_files import user_path
from ..system import installation, interrupts
from .terminal import Outcome, Status, Terminal

_SECONDS_TO_STOP = 5
_LAUNCHER = Path(__file__).with_name("example_launcher.py")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="an example, or a .grc file")
    parser.add_argument(
        "options", metavar="-- OPTION", nargs="*", help="its own options; '-- --help' lists them"
    )


def run(args: Namespace, terminal: Terminal) -> Outcome:
    if args.name is None:
        listed = [
            {"name": name, "description": _options(path)["description"], "file": str(path)}
            for name, path in installation.examples().items()
        ]
        terminal.show_table(
            ["example", "description"], ([each["name"], each["description"]] for each in listed)
        )
        return Outcome({"examples": listed})

    own = user_path(args.name)
    is_own = own.is_file() or ("/" in args.name and own.stem not in installation.examples())
    flowgraph = own.absolute() if is_own else find_example(args.name)
    options = _options(flowgraph)
    kind = options.get("generate_options", "qt_gui")
    if kind.startswith("hb") or options.get("output_language", "python") != "python":
        raise InputError(f"{flowgraph} is a hierarchical block or makes C++, so it cannot be run")
    if kind == "qt_gui" and "--help" not in args.options:
        require_display(flowgraph.stem, "QT_QPA_PLATFORM")
    with tempfile.TemporaryDirectory(prefix="postofdm-") as folder:
        _compile(flowgraph, Path(folder))
        script = Path(folder, f"{options['id']}.py")
        output = None if args.json else standard_output()
        status = _supervise(
            [sys.executable, "-uP", str(_LAUNCHER), str(script), *args.options], output
        )
    fields = {"name": flowgraph.stem, "file": str(flowgraph)}
    if status == 0:
        return Outcome(fields)
    # Status 2 is argparse's refusal of the example's own options.
    failure = Status.BAD_INPUT if status == 2 else Status.FELL_SHORT
    return Outcome(fields, failure, f"{flowgraph.stem} ended with status {status}")


def find_example(name: str) -> Path:
    examples = installation.examples()
    key = Path(name).name.removesuffix(".grc").replace("-", "_")
    if key not in examples:
        raise InputError(f"there is no example '{name}'; {suggestion(key, examples)}")
    return examples[key]


def require_display(program: str, platform_variable: str) -> None:
    if sys.platform == "linux" and not any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", platform_variable)
    ):
        raise InputError(f"{program} opens a window, but DISPLAY is not set; over ssh, use ssh -X")


def _options(flowgraph: Path) -> dict[str, str]:
    try:
        options = yaml.safe_load(flowgraph.read_text(encoding="utf-8"))["options"]["parameters"]
        return {key: str(value) for key, value in {**options, "id": options["id"]}.items()}
    except OSError as error:
        raise InputError(f"cannot read {flowgraph}: {error.strerror}") from None
    except (yaml.YAMLError, UnicodeError, KeyError, TypeError):
        raise InputError(
            f"{flowgraph} is no flowgraph of GNU Radio Companion 3.8 or later"
        ) from None


def _compile(flowgraph: Path, folder: Path) -> None:
    compiled = subprocess.run(
        [*installation.tool_command("grcc"), "-o", str(folder), str(flowgraph)],
        env=installation.tool_environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if compiled.returncode != 0:
        raise InputError(f"grcc could not compile {flowgraph}:\n{compiled.stdout.strip()}")


def _supervise(command: list[str], output: int | None) -> int:
    """Run to the end, or until a signal asks to stop, which counts as success."""
    environment = installation.tool_environment()
    with interrupts.deferred(), subprocess.Popen(command, env=environment, stdout=output) as script:
        while not interrupts.requested():
            try:
                status = script.wait(interrupts.POLL_SECONDS)
            except subprocess.TimeoutExpired:
                continue
            return 0 if interrupts.requested() else status
        script.terminate()
        try:
            script.wait(_SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            script.kill()
        return 0
