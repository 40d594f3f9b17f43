# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios' names. No real library is reachable here, as some of these make it search the network."""

from unittest import mock

import pytest
from gnuradio import postofdm
from gnuradio.postofdm.radio import libiio

BLOCKS = [postofdm.radio_sink, postofdm.radio_source]


@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize(
    "device",
    [
        *("", " ", ",", "hackrf", "driver=", "Driver=hackrf", "drivr=hackrf", "serial="),
        *("driver=hackrf,driver=", "\0driver=hackrf", "127.0.0.1", "ip:127.0.0.1:0"),
    ],
)
def test_what_names_no_radio_is_refused(block, device, no_library):
    with pytest.raises(ValueError, match="cannot be used"):
        block(device, 915e6, 7.68e6)


@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize(
    "device",
    ["driver=plutosdr", "driver=uhd", "driver=remote", "driver=lime,serial=1D3A", "serial=31B9"],
)
def test_soapysdr_gets_the_users_arguments(block, device, radio_libraries):
    radio_libraries.side_effect = RuntimeError("nothing plugged in")
    with pytest.raises(ValueError, match="could not be opened: nothing plugged in"):
        block(f" {device} ", 915e6, 7.68e6)
    radio_libraries.assert_called_once_with(device, "fc32", 1, "", "", [""], [""])


def test_a_b2xx_gets_deeper_queues_unless_the_user_chose(radio_libraries):
    radio_libraries.side_effect = RuntimeError
    with pytest.raises(ValueError):
        postofdm.radio_source("driver=uhd,type=b200,num_send_frames=8", 915e6, 2e6)
    assert radio_libraries.call_args.args[3] == "num_recv_frames=256"


@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize("uri", ["usb:1.4.5", "usb:", "ip:pluto.local", "ip:[::1]:99", "local:"])
def test_libiio_gets_the_users_uri(block, uri, radio_libraries, monkeypatch):
    create = mock.Mock(return_value=None)
    monkeypatch.setattr(libiio, "_library", lambda: mock.Mock(iio_create_context_from_uri=create))
    with pytest.raises(ValueError, match="no board answers at"):
        block(uri, 915e6, 7.68e6)
    create.assert_called_once_with(uri.encode())


@pytest.mark.parametrize(
    ("device", "error", "message"),
    [
        ("driver=rtlsdr", RuntimeError("make() no match"), "no driver 'rtlsdr'; is its module"),
        ("driver=plutosdr", RuntimeError("make() no match"), "name the Pluto as ip:pluto.local"),
        ("serial=7", RuntimeError("make() no match"), "finds no device with serial=7"),
        ("driver=rtlsdr", ValueError("Unsupported number of channels"), "rtlsdr cannot transmit"),
    ],
)
def test_a_driver_that_does_not_open_is_explained(device, error, message, radio_libraries):
    radio_libraries.side_effect = error
    with pytest.raises(ValueError, match=message):
        postofdm.radio_sink(device, 915e6, 7.68e6)
