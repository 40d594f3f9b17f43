# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of the radios share."""

import json
import random
import subprocess
import sys
import time
from contextlib import contextmanager

from gnuradio import gr
from gnuradio.postofdm import cli

# This radio waits for its user instead of the clock, so a busy computer costs it no samples.
PATIENT = "driver=postofdm_sim,realtime=false"
PACKETS = 12
DATA = random.Random(1).randbytes(PACKETS * 972 - 100)


def execute(line, capfd, status=0):
    """Runs a command line here, checks its exit status and returns its JSON document."""
    found = cli.execute([*line.split(), "--json"])
    printed = capfd.readouterr()
    assert found == status, printed.err
    return json.loads(printed.out)


@contextmanager
def started(line):
    """A command line as a process of its own."""
    command = [sys.executable, "-m", "gnuradio.postofdm", *line.split(), "--json"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    try:
        yield process
    finally:
        process.kill()
        process.communicate()


def result_of(process, status=0):
    output, messages = process.communicate(timeout=120)
    assert process.returncode == status, messages
    return json.loads(output)


@contextmanager
def flowing(*chains):
    flowgraph = gr.top_block()
    for chain in chains:
        flowgraph.connect(*chain)
    flowgraph.start()
    try:
        yield flowgraph
    finally:
        flowgraph.stop()
        flowgraph.wait()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)
