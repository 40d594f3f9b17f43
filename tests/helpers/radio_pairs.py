# SPDX-License-Identifier: GPL-3.0-or-later
"""Files between a tx and an rx process. As a program it tries every pair of simulated radios:

./run python tests/helpers/radio_pairs.py [--clock] [OPTIONS OF BOTH COMMANDS]

The radios go in lockstep with their queues full or, with --clock, in real time on an idle computer.
"""

import itertools
import random
import sys
import tempfile
from pathlib import Path

from command_helpers import result_of, started
from iio_server import Pluto, Server
from radio_helpers import PATIENT, RECEIVERS, TRANSMITTERS, new_air, wait_until

SIZES = (1, 3000, 1_000_000)
USUAL_OPTIONS = "--freq 1.7G --profile fbmc-narrow"


def _has_opened_its_air(process):
    return "/dev/shm/postofdm_sim" in Path(f"/proc/{process.pid}/maps").read_text()


def cross(data, tx_options, rx_options, is_listening=_has_opened_its_air):
    """Sends `data` once, checks that it arrives, and returns the two commands' documents."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(data)
        with started(f"rx out --json {rx_options}", cwd=folder) as rx:
            wait_until(lambda: rx.poll() is not None or is_listening(rx))
            assert rx.poll() is None, rx.stderr.read().decode()
            with started(f"tx in --json {tx_options}", cwd=folder) as tx:
                sent = result_of(tx)
            received = result_of(rx)
        assert Path(folder, "out").read_bytes() == data
    return sent, received


def cross_board(board, data, tx_options, rx_options):
    with Server(board) as server:
        return cross(
            data,
            f"{tx_options} --device {server.uri}",
            f"{rx_options} --device {server.uri}",
            lambda _: board.adc.name in board.open_streams,
        )


def main(arguments):
    driver = "driver=postofdm_sim" if "--clock" in arguments else PATIENT
    options = " ".join(word for word in arguments if word != "--clock") or USUAL_OPTIONS
    for size in SIZES:
        data = random.Random(size).randbytes(size)
        for pair in itertools.product(TRANSMITTERS, RECEIVERS):
            device = f"{options} --device {driver},{new_air()},ppm=40"
            cross(data, *(f"{device},like={like}" for like in pair))
            print(f"{size} bytes from {pair[0]} to {pair[1]}", flush=True)
        cross_board(Pluto(), data, options, options)
        print(f"{size} bytes across the Pluto", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
