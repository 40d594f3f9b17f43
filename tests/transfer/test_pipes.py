# SPDX-License-Identifier: GPL-3.0-or-later
"""tx piped into rx, with every value that their options and the waveforms' keys offer."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from command_helpers import DATA, started
from gnuradio.postofdm import cli, kernel, profiles, pulses
from gnuradio.postofdm.recordings.sample_formats import SAMPLE_FORMATS

pytestmark = pytest.mark.usefixtures("in_a_new_folder")
MESSAGE = DATA[:150]
CONSTELLATIONS = [name for name in kernel.payload_mode.constellation_names() if name != "own"]
OF_BOTH_ENDS = {
    "--profile": profiles.names(),
    "--pulse": pulses.pair_names(),
    "--format": [each.name for each in SAMPLE_FORMATS],
    # Slowed down, only just fitting, resampled down, and oversampled.
    "--rate": ["2.4M", "4.8M", "6M", "10M", "15.36M", "61.44M"],
}
OF_THE_SENDER = {
    "--constellation": CONSTELLATIONS,
    "--code-rate": kernel.payload_mode.code_rate_names(),
    "--packet-bytes": [29, 8192],
    "--repeat": [2],
}
WAVEFORM_KEYS = {
    ("fbmc", "pulse"): pulses.names(),
    ("fbmc", "receiver"): ["os", "osb", "fs", "polyphase"],
    ("fbmc", "upsampling"): [1, 3, 4],
    ("fbmc-osb", "degree"): [0, 1, 2],
    ("ftn", "equaliser"): ["joint", "time", "frequency"],
    ("ufofdm", "precompensate"): [False],
    ("ofdm", "cyclic_prefix"): [0, 128],
}


def each_value(options):
    return [f"{flag} {value}" for flag, values in options.items() for value in values]


@pytest.fixture
def cross_a_pipe(run):
    """Both commands run in this process, as starting one takes longer than its work."""

    def send(writer, options):
        try:
            return cli.execute(f"tx in /dev/fd/{writer} --packet-bytes 128 {options}".split())
        finally:
            os.close(writer)

    def cross_a_pipe(tx_options, rx_options):
        Path("in").write_bytes(MESSAGE)
        reader, writer = os.pipe()
        with ThreadPoolExecutor(1) as thread:
            sending = thread.submit(send, writer, tx_options)
            try:
                run(f"rx /dev/fd/{reader} out {rx_options}")
            finally:
                os.close(reader)
        assert sending.result() == 0
        assert Path("out").read_bytes() == MESSAGE

    return cross_a_pipe


@pytest.mark.parametrize("option", each_value(OF_BOTH_ENDS))
def test_an_option_of_both_ends(cross_a_pipe, option):
    cross_a_pipe(option, option)


@pytest.mark.parametrize("option", each_value(OF_THE_SENDER))
def test_an_option_of_the_sender_alone(cross_a_pipe, option):
    cross_a_pipe(option, "")


@pytest.mark.parametrize(
    ("base", "key", "value"),
    [(*place, value) for place, values in WAVEFORM_KEYS.items() for value in values],
)
def test_a_key_of_the_waveform(cross_a_pipe, base, key, value):
    Path("p.toml").write_text(profiles.load(base).replace({f"waveform.{key}": value}).to_toml())
    cross_a_pipe("--profile p.toml", "--profile p.toml")


def test_two_processes_pass_standard_input_to_standard_output():
    with started("tx - - --repeat 2") as tx, started("rx - -", stdin=tx.stdout) as rx:
        tx.stdin.write(DATA)
        tx.stdin.close()
        assert rx.communicate()[0] == DATA
        assert (tx.wait(), rx.wait()) == (0, 0)


def test_a_profile_may_come_from_a_pipe(run):
    Path("in").write_bytes(MESSAGE)
    reader, writer = os.pipe()
    os.write(writer, profiles.load("ofdm").to_toml().encode())
    os.close(writer)
    assert run(f"link in out --profile /dev/fd/{reader}")["profile"] == "ofdm"
    os.close(reader)
