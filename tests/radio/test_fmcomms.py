# SPDX-License-Identifier: GPL-3.0-or-later
"""The FMCOMMS boards, played by iio_server.py for the real gr-iio blocks."""

import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import link_helpers as air
import numpy as np
import pytest
from command_helpers import DATA, PACKETS, result_of, started
from gnuradio.postofdm import profiles
from iio_server import Board, Fmcomms1, Fmcomms2, Pluto, Server
from radio_helpers import wait_until

BURST_LEVEL_DB = 20 * np.log10(0.2)

pytestmark = pytest.mark.usefixtures("file_to_send")


def run_on(board, line, status=0):
    with Server(board) as server, started(f"{line} --device {server.uri} --json") as process:
        return result_of(process, status)


def sent_samples(board):
    return (np.concatenate(board.sent) / np.float32(32768)).astype(np.float32).view(np.complex64)


def assert_bursts_fill_a_fifth_of_the_converter(board, oversampling):
    energy = np.sum(np.abs(sent_samples(board)) ** 2, dtype=float)
    samples = PACKETS * profiles.load("fbmc").burst_samples(1000) * oversampling
    assert np.sqrt(energy / samples) == pytest.approx(0.2, rel=0.03)
    assert np.abs(np.concatenate(board.sent)).max() < 32767


def test_a_file_crosses_an_fmcomms2():
    board = Fmcomms2()
    board.keeps_samples = True
    antennas = "--antenna b_balanced --tx-antenna B"
    result = run_on(board, f"link in out --freq 5.8G --gain 24 --tx-gain -40.25 {antennas}")
    assert Path("out").read_bytes() == DATA
    for file, value in {
        "out_altvoltage0_RX_LO_frequency": 5.8e9,
        "out_altvoltage1_TX_LO_frequency": 5.8e9,
        "in_voltage_sampling_frequency": 7.68e6,
        "in_voltage_rf_bandwidth": 7.68e6,
        "out_voltage_rf_bandwidth": 7.68e6,
        "in_voltage0_hardwaregain": 24,
        "out_voltage0_hardwaregain": -40.25,
        "in_out_voltage_filter_fir_en": 1,
    }.items():
        assert float(board.while_sending[board.PHY, file].split()[0]) == value
    ports = [board.files[board.PHY, f"{side}_voltage0_rf_port_select"] for side in ("in", "out")]
    assert ports == ["B_BALANCED", "B"]
    assert_bursts_fill_a_fifth_of_the_converter(board, 1)
    assert result["level_db"] == pytest.approx(BURST_LEVEL_DB + 24 - 40.25 + 10, abs=0.2)
    assert (result["rx_radio"]["model"], result["overflows"]) == ("AD9361", 0)


@pytest.mark.parametrize("slot", ["lpc", "hpc"])
def test_a_file_crosses_an_fmcomms1_at_the_rate_that_it_has(slot):
    board = Fmcomms1(slot)
    board.keeps_samples = True
    result = run_on(board, "link in out --freq 2.45G --gain 9")
    assert Path("out").read_bytes() == DATA
    for side in ("rx", "tx"):
        assert board.number(f"adf4351-{side}-{slot}", "out_altvoltage0_frequency") == 2.45e9
        assert result[f"{side}_radio"]["radio_rate"] == 15.36e6
    for rail in (0, 1):
        assert board.number(f"ad8366-{slot}", f"out_voltage{rail}_hardwaregain") == 9
    assert_bursts_fill_a_fifth_of_the_converter(board, 2)
    assert result["level_db"] == pytest.approx(BURST_LEVEL_DB + 9 - 12, abs=0.2)


def test_a_pluto_is_given_all_of_a_lone_packet():
    board = Pluto()
    board.keeps_samples = True
    Path("in").write_bytes(b"alone")
    run_on(board, "tx in --freq 915M --profile fbmc-narrow")
    (packet,) = air.received_data("fbmc-narrow", sent_samples(board))
    assert b"alone" in packet
    assert not sent_samples(board)[-8 * 2**15 :].any()


def test_overflows_are_counted_and_a_failing_board_ends_rx():
    board = Fmcomms2()
    board.overflow_every, board.last_buffer = 2, 300
    result = run_on(board, "rx out --freq 915M --gain auto", status=1)
    assert result["error"].startswith("the radio's stream broke off; no file was received")
    assert result["overflows"] > 0
    assert board.files[board.PHY, "in_voltage0_gain_control_mode"] == "fast_attack"


def test_a_frequency_that_the_board_does_not_take_stops_everything():
    board = Fmcomms2()
    board.keeps_samples = True
    board.stuck.add("out_altvoltage1_TX_LO_frequency")
    assert "it has 2.45 GHz" in run_on(board, "link in out --freq 915M", status=2)["error"]
    assert board.sent == []


def test_another_board_is_refused(run):
    board = Board()
    board.add_device("adxl345")
    with Server(board) as server:
        result = run(f"rx out --freq 915M --device {server.uri}", status=2)
    assert "none of AD-FMCOMMS1" in result["error"]


def test_a_board_that_does_not_answer_is_named(run):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        uri = f"ip:127.0.0.1:{deaf.getsockname()[1]}"
        result = run(f"tx in --freq 915M --device {uri}", status=2)
    assert result["error"].startswith(f"no board answers at {uri}")


@pytest.mark.parametrize("rate", ["7.68M", "4M"])
def test_a_plutos_usb_loses_packets_as_the_warning_says(rate):
    result = run_on(Pluto(), f"link in out --freq 915M --rate {rate} --gain 40", status=1)
    (warning,) = (text for text in result["warnings"] if "Pluto's USB" in text)
    assert result["overflows"] > 0 and "each way" in warning
    cure = re.search(r"--rate \S+M", warning)[0]
    result = run_on(Pluto(), f"link in out --freq 915M {cure} --gain 40")
    assert "USB" not in str(result["warnings"])
    assert Path("out").read_bytes() == DATA


@pytest.mark.parametrize(
    ("board", "rate", "warns"), [(Pluto, "7.68M", 1), (Pluto, "4M", 0), (Fmcomms2, "7.68M", 0)]
)
def test_only_a_pluto_beyond_its_usb_is_warned_of(board, rate, warns):
    result = run_on(board(), f"tx in --freq 915M --rate {rate}")
    assert sum("USB" in warning for warning in result["warnings"]) == warns


def is_muted(files):
    gains = (files[Fmcomms2.PHY, f"out_voltage{channel}_hardwaregain"] for channel in (0, 1))
    return all(float(gain.split()[0]) == -89.75 for gain in gains)


def has_no_tone(files):
    return {float(value) for (_, file), value in files.items() if file.endswith("_scale")} == {0}


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("tx in --gain -5", 0),
        ("link in out --gain 5 --tx-gain -15", 0),
        ("tx in --gain -5 --antenna none", 2),
    ],
)
def test_a_board_is_silent_before_a_command_closes_it(line, status):
    board = Fmcomms2()
    run_on(board, f"{line} --freq 915M", status)
    wait_until(lambda: board.at_close)
    assert is_muted(board.at_close) and is_muted(board.files) and has_no_tone(board.at_close)


@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL", "SIGABRT"])
def test_a_board_is_muted_after_any_signal(ending):
    board = Fmcomms2()
    with (
        Server(board) as server,
        started(f"tx in --device {server.uri} --freq 915M --gain -5 --repeat 1000000") as tx,
    ):
        wait_until(lambda: board.while_sending)
        assert not is_muted(board.files)
        tx.send_signal(getattr(signal, ending))
        tx.communicate(timeout=60)
        wait_until(lambda: board.at_close and is_muted(board.files))
    assert has_no_tone(board.at_close)
    assert is_muted(board.at_close) or ending in ("SIGKILL", "SIGABRT")


@contextmanager
def script_on(server):
    """Yields a function that runs a line in a Python of its own, where `uri` names the board."""
    loop = "import sys; uri = sys.argv[1]\nfor line in sys.stdin: exec(line); print('done')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-uc", loop, server.uri], **pipes) as process:

        def do(line):
            print(line, file=process.stdin, flush=True)
            assert "done\n" in iter(process.stdout.readline, ""), line

        try:
            do("from gnuradio import analog, gr, postofdm")
            yield do
            process.communicate(timeout=60)
        finally:
            process.kill()


def test_a_block_radiates_only_while_its_flowgraph_runs():
    board = Fmcomms2()

    def gain():
        return board.number(board.PHY, "out_voltage0_hardwaregain")

    with Server(board) as server:
        with script_on(server) as do:
            do("sink, graph = postofdm.radio_sink(uri, 915e6, 2e6, -20), gr.top_block()")
            do("graph.connect(analog.sig_source_c(1, analog.GR_CONST_WAVE, 0, 0.1), sink)")
            do("assert sink.gain == -20")
            assert is_muted(board.files)
            do("graph.start()")
            assert gain() == -20
            do("sink.set_gain(-7.25); del sink")
            assert gain() == -7.25
            do("graph.stop(); graph.wait()")
            assert is_muted(board.files)
            do("graph.start()")
            assert gain() == -7.25
        # The script has ended without stopping its flowgraph.
        wait_until(lambda: is_muted(board.files))


def test_an_fmcomms1_is_left_without_its_tone():
    board = Fmcomms1()
    run_on(board, "tx in --freq 915M")
    assert has_no_tone(board.files)


def test_a_second_transmitter_leaves_the_first_alone():
    board = Fmcomms2()
    with Server(board) as server:
        line = f"tx in --device {server.uri} --freq 915M --gain -5 --repeat 1000000 --json"
        with started(line):
            wait_until(lambda: board.while_sending)
            with started(line) as second:
                assert "another program" in result_of(second, status=2)["error"]
            assert not is_muted(board.files)


def test_a_board_on_usb_is_opened_only_once():
    """A second context on USB would find the board busy. Here the name leads to the loopback."""
    link = "link in out --device usb:1.4.5 --freq 915M --profile fbmc-narrow --gain 40"
    with Server(Pluto()) as server, script_on(server) as do:
        do("import os; from unittest import mock; from gnuradio.postofdm import cli")
        do("from gnuradio.postofdm.radio import libiio, watchdog")
        do("watchdog.start = lambda *_: os.open(os.devnull, os.O_WRONLY)")
        do("library = libiio._library()")
        do("context = library.iio_create_context_from_uri(uri.encode())")
        do("opener = library.iio_create_context_from_uri = mock.Mock(return_value=context)")
        do(f"assert cli.execute({link.split()}) == 0")
        do("opener.assert_called_once_with(b'usb:1.4.5')")
    assert Path("out").read_bytes() == DATA
