# SPDX-License-Identifier: GPL-3.0-or-later
"""link, tx and rx on the simulated radio."""

import os
import re
import signal
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from command_helpers import CHUNK, DATA, PACKETS, bytes_written, result_of, started
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import profiles
from gnuradio.postofdm.radio import flowgraph
from gnuradio.postofdm.transfer import on_air
from gnuradio.postofdm.transfer.pacing import Pacer
from radio_helpers import PATIENT, wait_until

LINK = f"link in out --freq 915M --device {PATIENT}"

pytestmark = pytest.mark.usefixtures("file_to_send")


@pytest.mark.parametrize("name", profiles.names())
def test_link_delivers_a_file_with_every_profile(name, run):
    result = run(f"{LINK} --profile {name}")
    assert Path("out").read_bytes() == DATA
    assert (result["overflows"], result["underflows"], result["clipping"]) == (0, 0, 0)
    assert result["carrier_offset_hz"] == pytest.approx(2e-6 * 915e6, abs=30)


def test_link_delivers_a_file_in_real_time(run):
    # At this rate the queues bridge a second, and a second pass mends what a busy computer costs.
    line = "link in out --freq 2.4G --rate 500k --repeat 2 --device driver=postofdm_sim,queue=0.5"
    result = run(line)
    assert Path("out").read_bytes() == DATA
    assert result["seconds"] > 2 * PACKETS * profiles.load("fbmc").burst_samples(1000) / 500e3
    assert result["rx_radio"]["sample_rate"] == 500e3
    assert "slowed down" in result["warnings"][0]


@pytest.mark.parametrize(
    ("options", "rate"),
    [(" --rate 10M", 10e6), (",rates=2e6;12.5e6;20e6", 12.5e6), (",rates=2e6;6e6", 6e6)],
)
def test_link_resamples_to_a_rate_that_the_radio_has(options, rate, run):
    result = run(LINK + options)
    assert Path("out").read_bytes() == DATA
    for radio in (result["tx_radio"], result["rx_radio"]):
        assert (radio["radio_rate"], radio["sample_rate"]) == (rate, 7.68e6)
    assert result["evm_db"] < -26


def test_link_sets_gains_antennas_and_duty(run):
    result = run(f"{LINK} --rx-gain 20dB --tx-gain 34 --rx-antenna rx --duty 25%")
    assert result["level_db"] == pytest.approx(-14 - 10 + 4, abs=0.3)
    assert (result["rx_radio"]["antenna"], result["tx_radio"]["gain"]) == ("RX", 34)
    assert result["duty"] < 0.25


def test_link_warns_of_clipping(run):
    result = run(f"{LINK} --gain 42")
    assert result["clipping"] > 0.001 and "lower --gain" in result["warnings"][0]


def test_the_channel_options_and_arguments_reach_the_simulated_radio(run):
    assert run(f"{LINK} --snr 12")["snr_db"] == pytest.approx(12, abs=0.7)
    by_option, by_argument = (
        run(LINK + channel)["level_db"]
        for channel in (" --channel etu --doppler 0 --seed 2", ",channel=etu,doppler=0,seed=2")
    )
    assert by_option == pytest.approx(by_argument, abs=0.1)
    assert abs(by_option + 14) > 0.5


def test_the_simulated_radio_makes_interference_and_link_reports_it(run):
    tones = run(f"{LINK} --tone 3 --tone -3 --tone-frequency -700k --tone-frequency 1.1M")
    assert tones["interference"]["tones"] == 2
    assert tones["interference"]["tone_db"] == pytest.approx(3.97, abs=0.5)
    assert tones["interference"]["tone_hz"] == pytest.approx(-700e3, abs=1e3)
    assert run(f"{LINK} --impulses 14 --repeat 3")["interference"]["pulses"] > 0
    steps = run(f"{LINK} --gain-step 6 --repeat 3")["interference"]
    assert abs(steps["gain_step_db"]) == pytest.approx(6, abs=1)
    leak = run(f"{LINK},ppm=50 --carrier-leak -5")["interference"]
    assert leak["tone_db"] == pytest.approx(-5, abs=0.5)
    assert leak["tone_hz"] == pytest.approx(50 * 915, abs=1e3)


class tail_only(gr.hier_block2):
    """In place of burst_padder, for a stream of known length.

    The padder sends zeros whenever the transmitter's thread is late, and a radio without a clock
    takes any number of them. Where its gaps fall among the bursts then depends on the scheduler.
    """

    def __init__(self, length, lead, tail):
        port = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("tail_only", port, port)
        self._total = length + tail
        joined = blocks.stream_mux(gr.sizeof_gr_complex, [length, tail])
        self._head = blocks.head(gr.sizeof_gr_complex, self._total)
        self.connect(self, joined, self._head, self)
        self.connect(blocks.null_source(gr.sizeof_gr_complex), (joined, 1))

    def samples(self):
        return self._head.nitems_written(0)

    def ended(self):
        return self.samples() == self._total


# 0.025 s are 93.75 buffers. After every 94, an overflow drops one and an underflow adds silence.
@pytest.mark.parametrize(("fault", "period", "cut"), [("overflow", 95, 2048), ("underflow", 94, 0)])
def test_a_gap_costs_just_the_packets_that_it_hits(fault, period, cut, run, monkeypatch):
    data = np.random.default_rng(1).integers(1, 256, (60, CHUNK), np.uint8)
    Path("in").write_bytes(data.tobytes())
    burst = profiles.load("fbmc").burst_samples(1000)
    monkeypatch.setattr(flowgraph, "burst_padder", partial(tail_only, 60 * burst))
    result = run(f"{LINK},buffer=2048,{fault}_every=0.025", status=1)
    starts = range(94 * 2048, 60 * burst, period * 2048)
    hit = [[start // burst, (start + cut) // burst] for start in starts]
    assert result["missing"] == hit
    assert result[f"{fault}s"] >= len(hit) >= 4
    assert f"{fault}s" in result["warnings"][0]
    for first, last in hit:
        data[first : last + 1] = 0
    assert Path("out.partial").read_bytes() == data.tobytes()


def test_tx_and_rx_meet_on_the_air_at_different_rates_and_stop_at_ctrl_c():
    name = f"test-{os.getpid()}"
    radio = f"--json --freq 433.92MHz --device driver=postofdm_sim,air={name},queue=1"
    Path("slow.toml").write_text(profiles.load("fbmc").replace({"sample_rate": 4e5}).to_toml())
    with started(f"tx in --profile slow.toml {radio} --repeat 1000") as tx:
        with started(f"rx --profile slow.toml {radio} --rate 500k out") as rx:
            assert result_of(rx)["rx_radio"]["radio_rate"] == 500e3
        tx.send_signal(signal.SIGINT)
        assert result_of(tx, status=1)["interrupted"]
    assert Path("out").read_bytes() == DATA
    assert not list(Path("/dev/shm").glob(f"*{name}"))


def test_ctrl_c_keeps_what_was_received():
    Path("in").write_bytes(DATA * 3000)
    with started(f"{LINK} --json") as link:
        assert link.stderr.readline().startswith(b"Transmitting at 915 MHz and 7.68 MS/s")
        before = bytes_written(link)
        wait_until(lambda: bytes_written(link) > before + 50_000)
        link.send_signal(signal.SIGINT)
        result = result_of(link, status=1)
    assert result["interrupted"] and result["packets_received"] > 0
    kept = result["packets_received"] * CHUNK
    assert Path("out.partial").read_bytes()[:kept] == (DATA * 3000)[:kept]


def test_rx_gives_up_after_its_duration(run):
    result = run(f"rx out --freq 915M --device {PATIENT} --duration 50ms", status=1)
    assert result["error"].startswith("no file was received")
    assert result["receiver"]["samples"] >= 0.05 * 7.68e6


def test_a_radio_that_falls_silent_ends_the_run(run, monkeypatch):
    monkeypatch.setattr(on_air, "SILENCE_LIMIT_SECONDS", 0.1)
    monkeypatch.setattr(postofdm.radio_source, "samples", lambda self: 0)
    result = run(f"rx out --freq 915M --device {PATIENT}", status=1)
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
def test_what_the_radio_cannot_do_is_refused(options, message, run):
    assert re.search(message, run(f"{LINK} {options}", status=2)["error"])
    assert [path.name for path in Path().iterdir()] == ["in"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tx in", "either a RECORDING or a --device"),
        (f"tx in take --device {PATIENT} --freq 1G", "either a RECORDING or a --device"),
        (f"tx in --device {PATIENT}", "--device needs --freq"),
        (f"link in out --device {PATIENT}", "--device needs --freq"),
        ("tx in take --gain 3", "--gain needs a radio"),
        ("tx in --device= --freq 1G", "no radio is searched for"),
        (f"tx absent --device {PATIENT} --freq 1G", "absent"),
        (f"rx --device {PATIENT} --freq 1G", "name OUT"),
        ("rx out", "name OUT"),
        (f"rx out --device {PATIENT} --freq 1G --swap-iq", "--swap-iq is for a recording"),
        (f"tx in --device {PATIENT} --freq 1G --format cs8", "--format is for a recording"),
        ("link in out --device driver=hackrf --freq 1G --snr 3", "real radio"),
        (f"{LINK} --freq 2,4G", "not a number such as 2.4G"),
        (f"{LINK},channel=eva --channel epa", "both give a channel"),
        (f"{LINK} --duty 0", "from 0.001 to 1"),
    ],
)
def test_nothing_is_opened_without_a_whole_command(line, message, run, no_library):
    assert message in run(line, status=2)["error"]
