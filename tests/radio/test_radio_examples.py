# SPDX-License-Identifier: GPL-3.0-or-later
"""The example flowgraphs that use a radio."""

import pytest
from example_runs import running
from gnuradio.postofdm import profiles
from iio_server import Fmcomms2, Server
from radio_helpers import PATIENT, new_air


def prints(example, text):
    example.until(lambda: text.encode().hex(" ") in example.output())


@pytest.fixture
def slow(tmp_path):
    """The options for a profile that a busy computer can follow in real time."""
    path = tmp_path / "slow.toml"
    path.write_text(profiles.load("fbmc").replace({"sample_rate": 4e5}).to_toml())
    return "--profile", path


def test_soapy_receive_hears_soapy_transmit(slow):
    options = *slow, "--device", f"driver=postofdm_sim,{new_air()}"
    with (
        running("soapy_receive", *options) as receiver,
        running("soapy_transmit", *options, "--text", "across"),
    ):
        prints(receiver, "across")


def test_soapy_transceiver_hears_itself(slow):
    with running("soapy_transceiver", *slow) as example:
        prints(example, "Hello, air!")


def test_fmcomms_hears_itself():
    with Server(Fmcomms2()) as server, running("fmcomms", "--device", server.uri) as example:
        prints(example, "Hello, air!")


def test_soapy_transceiver_hears_itself_on_a_lime():
    radio = "--arguments", "like=lime,realtime=false", "--antenna", "LNAW", "--tx-antenna", "BAND1"
    with running("soapy_transceiver", "--profile", "fbmc-narrow", *radio) as example:
        prints(example, "Hello, air!")
        assert example.ask("graph.source.read_sensor('largest_read')") <= 32768


def test_the_soapy_examples_cross_from_a_hackrf_to_a_bladerf_50_ppm_apart():
    device = f"{PATIENT},{new_air()},ppm=50"
    options = "--profile", "fbmc-narrow", "--freq", "5.8G", "--device"
    with (
        running("soapy_receive", *options, f"{device},like=bladerf") as receiver,
        running("soapy_transmit", *options, f"{device},like=hackrf", "--gain", "VGA=20") as sender,
    ):
        assert sender.ask("graph.sink.gain_stages") == {"VGA": 20, "AMP": 0}
        prints(receiver, "Hello, air!")
