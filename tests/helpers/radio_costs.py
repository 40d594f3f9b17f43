# SPDX-License-Identifier: GPL-3.0-or-later
"""What the radio blocks cost, each against a baseline in the same run. It needs an idle computer:

./run python tests/helpers/radio_costs.py
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from command_helpers import POSTOFDM
from iio_server import Fmcomms2, Server

RUNS = 3
SAMPLES = 50_000_000


def share_on_air(arguments):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(random.Random(1).randbytes(1_000_000))
        line = f"link in out --json --freq 915M --device driver=postofdm_sim{arguments}"
        done = subprocess.run([*POSTOFDM, *line.split()], cwd=folder, capture_output=True)
    result = json.loads(done.stdout)
    return result["duty"], result["packets_missing"]


def print_cpu_seconds(kind, uri):
    """In a process of its own, so that the board's time is not counted."""
    from gnuradio import blocks, gr, iio, postofdm

    if kind == "stock":
        source = iio.fmcomms2_source_fc32(uri, [True, True, False, False], 32768)
        source.set_len_tag_key("")
    else:
        source = postofdm.radio_source(uri, 915e6, 7.68e6)
    graph, sink = gr.top_block(), blocks.null_sink(gr.sizeof_gr_complex)
    graph.connect(source, sink)
    start = time.process_time()
    graph.start()
    while sink.nitems_read(0) < SAMPLES:
        time.sleep(0.05)
    print((time.process_time() - start) / sink.nitems_read(0), flush=True)
    time.sleep(60)


def cpu_per_sample(kind):
    with Server(Fmcomms2()) as server:
        command = [sys.executable, __file__, kind, server.uri]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            seconds = float(process.stdout.readline())
            process.kill()
    return seconds


def main():
    shares = {}
    for like in ("", ",like=lime", ",like=b200"):
        runs = [share_on_air(like) for _ in range(RUNS)]
        shares[like] = statistics.median(share for share, _ in runs)
        print(
            f"link of 1 MB on postofdm_sim{like}: on the air {shares[like]:.0%}, "
            f"{shares[like] / shares['']:.2f} of the plain radio's; lost {[n for _, n in runs]}"
        )
    pairs = [(cpu_per_sample("ours"), cpu_per_sample("stock")) for _ in range(RUNS)]
    ratios = ", ".join(f"{ours / stock:.2f}" for ours, stock in pairs)
    print(f"radio_source on an AD9361, CPU over the stock fmcomms2 source's: {ratios}")


if __name__ == "__main__":
    print_cpu_seconds(*sys.argv[1:]) if sys.argv[1:] else main()
