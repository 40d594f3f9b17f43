# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles the examples with grcc, and runs each generated script in a process of its own."""

import functools
import os
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from gnuradio.postofdm.system import installation

EXAMPLES = installation.examples()
_DRIVER = Path(__file__).with_name("example_driver.py")


@functools.cache
def _compiled():
    folder = tempfile.TemporaryDirectory()
    command = [*installation.tool_command("grcc"), "-o", folder.name, *EXAMPLES.values()]
    done = subprocess.run(
        command, env=installation.tool_environment(), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


def script(name):
    return Path(_compiled().name) / f"{name}.py"


class Example:
    """A running script."""

    def __init__(self, process, answers, log):
        self._process, self._answers, self._log = process, answers, log

    def ask(self, expression):
        """Evaluates in the script, where `graph` is the flowgraph and `taps` holds the items."""
        assert self._process.poll() is None, self.output()
        print(expression, file=self._process.stdin, flush=True)
        try:
            return pickle.load(self._answers)
        except EOFError:
            raise AssertionError(self.output()) from None

    def output(self):
        """All that it has printed so far."""
        return self._log.read_text()

    def until(self, condition, seconds=60):
        """Waits for an expression in the script, or a function here, to become true."""
        deadline = time.monotonic() + seconds
        while not (condition() if callable(condition) else self.ask(condition)):
            assert self._process.poll() is None, self.output()
            assert time.monotonic() < deadline, f"never true: {condition}\n{self.output()}"
            time.sleep(0.05)

    def tapped(self, tap, count):
        """The first `count` items that passed a tap."""
        self.until(f"taps[{tap!r}].nitems_read(0) >= {count}")
        return self.ask(f"numpy.array(taps[{tap!r}].data()[:{count}])")


@contextmanager
def running(name, *options, taps=()):
    """Runs an example's main() with `options`, and checks that it stops cleanly when told to.

    Each tap, "block" or "block:port", records that output.
    """
    reader, writer = os.pipe()
    with tempfile.TemporaryDirectory() as folder, os.fdopen(reader, "rb") as answers:
        log = Path(folder) / "output"
        settings = {"QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": folder}
        with log.open("w") as file:
            process = subprocess.Popen(
                [sys.executable, "-u", _DRIVER, str(writer), ",".join(taps), script(name)]
                + [str(option) for option in options],
                env=installation.tool_environment() | settings,
                cwd=folder,
                stdin=subprocess.PIPE,
                stdout=file,
                stderr=file,
                pass_fds=[writer],
                text=True,
            )
        os.close(writer)
        example = Example(process, answers, log)
        try:
            example.ask("None")
            yield example
            process.terminate()
            assert process.wait(30) == 0, example.output()
            assert "Traceback" not in example.output(), example.output()
        finally:
            process.kill()
            process.communicate()
