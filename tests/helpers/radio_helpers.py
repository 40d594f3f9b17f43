# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of the radios share."""

import itertools
import os
import time
from contextlib import contextmanager

from gnuradio import gr

# This radio waits for its user instead of the clock, so a busy computer costs it no samples.
PATIENT = "driver=postofdm_sim,realtime=false"


TRANSMITTERS = ("hackrf", "lime", "b200", "bladerf")
RECEIVERS = (*TRANSMITTERS, "rtlsdr")

_airs = itertools.count()


def new_air():
    """A device argument that lets radios meet, and no others."""
    return f"air=test-{os.getpid()}-{next(_airs)}"


def stock(make, device):
    return make(device, "fc32", 1, "", "", [""], [""])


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
