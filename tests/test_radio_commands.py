# SPDX-License-Identifier: GPL-3.0-or-later
"""link, tx and rx on the simulated radio."""

import os
import re
import signal
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from gnuradio import iio, postofdm, soapy
from gnuradio.postofdm import profiles
from gnuradio.postofdm.cli.quantities import parse_radio_hertz
from gnuradio.postofdm.radio import device_names, libiio
from gnuradio.postofdm.transfer import on_air
from gnuradio.postofdm.transfer.pacing import Pacer
from radio_helpers import DATA, PACKETS, PATIENT, execute, result_of, started, wait_until

LINK = f"link in out --freq 915M --device {PATIENT}"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").write_bytes(DATA)


@pytest.fixture
def no_library(monkeypatch):
    """Stands in for everything that could open a radio, and checks that nothing tried."""
    opener = mock.Mock(side_effect=AssertionError("a library was reached"))
    for name in ("sink", "source"):
        monkeypatch.setattr(soapy, name, opener)
        monkeypatch.setattr(iio, f"device_{name}", opener)
        monkeypatch.setattr(iio, f"fmcomms2_{name}_fc32", opener)
    monkeypatch.setattr(libiio, "_library", opener)
    yield
    opener.assert_not_called()


@pytest.mark.parametrize("name", profiles.names())
def test_link_delivers_a_file_with_every_profile(name, capfd):
    result = execute(f"{LINK} --profile {name}", capfd)
    assert Path("out").read_bytes() == DATA
    assert (result["overflows"], result["underflows"], result["clipping"]) == (0, 0, 0)
    assert result["frequency_offset_hz"] == pytest.approx(2e-6 * 915e6, abs=30)


def test_link_delivers_a_file_in_real_time(capfd):
    # At this rate the queues bridge a second, and a second pass mends what a busy computer costs.
    line = "link in out --freq 2.4G --rate 500k --repeat 2 --device driver=postofdm_sim,queue=0.5"
    result = execute(line, capfd)
    assert Path("out").read_bytes() == DATA
    assert result["seconds"] > 2 * PACKETS * profiles.load("fbmc").burst_samples(1000) / 500e3
    assert result["rx_radio"]["sample_rate"] == 500e3
    assert "slowed down" in result["warnings"][0]


@pytest.mark.parametrize(
    ("options", "rate"),
    [(" --rate 10M", 10e6), (",rates=2e6;12.5e6;20e6", 12.5e6), (",rates=2e6;6e6", 6e6)],
)
def test_link_resamples_to_a_rate_that_the_radio_has(options, rate, capfd):
    result = execute(LINK + options, capfd)
    assert Path("out").read_bytes() == DATA
    for radio in (result["tx_radio"], result["rx_radio"]):
        assert (radio["radio_rate"], radio["sample_rate"]) == (rate, 7.68e6)
    assert result["evm_db"] < -26


def test_link_sets_gains_antennas_and_duty(capfd):
    result = execute(f"{LINK} --gain 20dB --tx-gain 34 --antenna rx --duty 25%", capfd)
    assert result["level_db"] == pytest.approx(-14 - 10 + 4, abs=0.3)
    assert (result["rx_radio"]["antenna"], result["tx_radio"]["gain"]) == ("RX", 34)
    assert result["duty"] < 0.25


def test_link_warns_of_clipping(capfd):
    result = execute(f"{LINK} --gain 42", capfd)
    assert result["clipping"] > 0.001 and "lower --gain" in result["warnings"][0]


def test_the_channel_options_and_arguments_reach_the_simulated_radio(capfd):
    assert execute(f"{LINK} --snr 12", capfd)["snr_db"] == pytest.approx(12, abs=0.7)
    by_option, by_argument = (
        execute(LINK + channel, capfd)["level_db"]
        for channel in (" --channel etu --doppler 0 --seed 2", ",channel=etu,doppler=0,seed=2")
    )
    assert by_option == pytest.approx(by_argument, abs=0.1)
    assert abs(by_option + 14) > 0.5


@pytest.mark.parametrize("fault", ["overflow", "underflow"])
def test_a_gap_costs_only_the_packets_that_it_hits(fault, capfd):
    data = np.random.default_rng(1).bytes(60 * 972)
    Path("in").write_bytes(data)
    result = execute(f"{LINK},buffer=2048,{fault}_every=0.025", capfd, status=1)
    # The bursts take 0.13 s. A gap is an eighth of one, so it touches two at most. When the
    # transmitter is late, a gap can also fall between bursts.
    runs = result["missing"]
    assert 1 <= len(runs) <= min(6, result[f"{fault}s"] + 1)
    assert all(last - first <= 1 for first, last in runs)
    assert f"{fault}s" in result["warnings"][0]
    expected = np.frombuffer(data, np.uint8).reshape(60, -1).copy()
    for first, last in runs:
        expected[first : last + 1] = 0
    assert Path("out.partial").read_bytes() == expected.tobytes()


def test_tx_and_rx_meet_on_the_air_at_different_rates_and_stop_at_ctrl_c():
    name = f"test-{os.getpid()}"
    radio = f"--freq 433.92MHz --device driver=postofdm_sim,air={name},queue=1"
    Path("slow.toml").write_text(profiles.load("fbmc").replace({"sample_rate": 4e5}).to_toml())
    with started(f"tx in --profile slow.toml {radio} --repeat 1000") as tx:
        with started(f"rx --profile slow.toml {radio} --rate 500k out") as rx:
            assert result_of(rx)["rx_radio"]["radio_rate"] == 500e3
        tx.send_signal(signal.SIGINT)
        assert result_of(tx, status=1)["interrupted"]
    assert Path("out").read_bytes() == DATA
    assert not list(Path("/dev/shm").glob(f"*{name}"))


def bytes_written(process):
    return int(re.search(r"wchar: (\d+)", Path(f"/proc/{process.pid}/io").read_text())[1])


def test_ctrl_c_keeps_what_was_received():
    Path("in").write_bytes(DATA * 3000)
    with started(LINK) as link:
        assert link.stderr.readline().startswith("Transmitting at 915 MHz and 7.68 MS/s")
        before = bytes_written(link)
        wait_until(lambda: bytes_written(link) > before + 50_000)
        link.send_signal(signal.SIGINT)
        result = result_of(link, status=1)
    assert result["interrupted"] and result["packets_received"] > 0
    kept = result["packets_received"] * 972
    assert Path("out.partial").read_bytes()[:kept] == (DATA * 3000)[:kept]


def test_rx_gives_up_after_its_duration(capfd):
    result = execute(f"rx out --freq 915M --device {PATIENT} --duration 50ms", capfd, status=1)
    assert result["error"].startswith("no file was received")
    assert result["receiver"]["samples"] >= 0.05 * 7.68e6


def test_a_radio_that_falls_silent_ends_the_run(capfd, monkeypatch):
    monkeypatch.setattr(on_air, "SILENCE_LIMIT_SECONDS", 0.1)
    monkeypatch.setattr(postofdm.radio_source, "samples", lambda self: 0)
    result = execute(f"rx out --freq 915M --device {PATIENT}", capfd, status=1)
    assert result["error"].startswith("the radio gives no samples")


@pytest.mark.parametrize("slowness", [0.3, 3, 15])
def test_the_pacer_fills_the_air_but_never_the_buffer(slowness):
    """A model in steps of one burst, where decoding a burst takes `slowness` of them."""
    burst, delay, room = 16_000, 100, 2**22
    pacer, waiting = Pacer(burst, 2 * delay * burst, room), 0
    air, processed, time_in_hand, decoded = [False] * delay, 0, 0.0, 0
    for step in range(1, 20_000):
        while pacer.admit(step * burst, processed * burst):
            waiting += 1
        air.append(waiting > 0)
        waiting -= air[-1]
        time_in_hand = min(time_in_hand + 1, slowness + 1)
        while processed < step and time_in_hand >= (cost := slowness if air[processed] else 0.02):
            time_in_hand -= cost
            decoded += air[processed]
            processed += 1
        assert (step - processed) * burst < room
    assert decoded > 20_000 * (0.95 if slowness < 1 else 0.3 / slowness)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--freq 7G", "frequency is 7 GHz, but .* 1 MHz to 6 GHz"),
        ("--freq 915", "frequency is 915 Hz"),
        ("--gain 61", "gain is 61 dB, but the receiver .* 0 dB to 60 dB"),
        ("--gain auto", "needs a number"),
        ("--antenna LNAW", "has RX"),
        ("--rate 100M", "sample rate is 100 MS/s"),
        (f"--device {PATIENT},rates=2.4e6", "runs at 2.4 MS/s, but the signal needs"),
        ("--iq-gain 1", "front-end faults"),
    ],
)
def test_what_the_radio_cannot_do_is_refused(options, message, capfd):
    assert re.search(message, execute(f"{LINK} {options}", capfd, status=2)["error"])
    assert [path.name for path in Path().iterdir()] == ["in"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tx in", "either a RECORDING or a --device"),
        (f"tx in take --device {PATIENT} --freq 1G", "either a RECORDING or a --device"),
        (f"tx in --device {PATIENT}", "--device needs --freq"),
        (f"link in out --device {PATIENT}", "--device needs --freq"),
        ("tx in take --freq 1G", "--freq needs a radio"),
        ("tx in --device= --freq 1G", "no radio is searched for"),
        (f"tx absent --device {PATIENT} --freq 1G", "absent"),
        (f"rx --device {PATIENT} --freq 1G", "name OUT"),
        ("rx out", "name OUT"),
        ("link in out --device driver=hackrf --freq 1G --snr 3", "real radio"),
        (f"{LINK} --freq 2,4G", "not a number such as 2.4G"),
        (f"{LINK} --duty 0", "from 0.001 to 1"),
    ],
)
def test_nothing_is_opened_without_a_whole_command(line, message, capfd, no_library):
    assert message in execute(line, capfd, status=2)["error"]


@pytest.mark.parametrize("block", [postofdm.radio_sink, postofdm.radio_source])
@pytest.mark.parametrize(
    "device",
    [
        *("", " ", ",", "hackrf", "serial=1", "driver=", "Driver=hackrf", "driver=hackrf,driver="),
        *("driver=plutosdr,uri=ip:127.0.0.1", "driver=remote", "driver=uhd", "\0driver=hackrf"),
        *("ip:", "ip::30431", "ip:[]:1", "ip:pluto.local", "ip:localhost:30431", "ip:127.0.0.1:0"),
        *("127.0.0.1", "usb:", "usb:1.2.5", "local:x"),
    ],
)
def test_a_device_that_would_be_searched_for_is_refused(block, device, no_library):
    with pytest.raises(ValueError, match="cannot be used"):
        block(device, 915e6, 7.68e6)


@pytest.mark.parametrize(
    "device",
    ["driver=uhd,type=b200", "driver=remote,remote=127.0.0.1", "ip:[::1]:99", "ip:::1", "local:"],
)
def test_an_explicit_device_is_understood(device):
    assert str(device_names.parse(f" {device} ")) == device


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (RuntimeError("SoapySDR::Device::make() no match"), "no driver 'rtlsdr'; is its module"),
        (ValueError("sink: Unsupported number of channels. Only 0"), "rtlsdr cannot transmit"),
    ],
)
def test_a_driver_that_does_not_open_is_explained(error, message, monkeypatch):
    monkeypatch.setattr(soapy, "sink", mock.Mock(side_effect=error))
    with pytest.raises(ValueError, match=message):
        postofdm.radio_sink("driver=rtlsdr", 915e6, 7.68e6)


@pytest.mark.parametrize("text", ["2.4G", "2.4 GHz", "2400mhz", "2.4e9", "2400MS/s", "2400000ksps"])
def test_a_frequency_is_read_as_people_type_it(text):
    assert parse_radio_hertz(text) == 2_400_000_000
