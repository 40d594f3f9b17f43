# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands and the radio blocks against the habits of common radios."""

import random
from pathlib import Path

import link_helpers as air
import numpy as np
import pytest
from command_helpers import DATA
from gnuradio import blocks, gr, postofdm, soapy
from gnuradio.postofdm import profiles
from gnuradio.postofdm.radio import flowgraph, gains, habits
from radio_helpers import PATIENT, RECEIVERS, flowing, new_air, stock, wait_until
from radio_pairs import cross

pytestmark = pytest.mark.usefixtures("file_to_send")

BURST_LEVEL_DB = 20 * np.log10(0.2)


@pytest.mark.parametrize(
    ("transmitter", "receiver", "size", "options"),
    [
        ("hackrf", "rtlsdr", 3000, "--rate 2.4M"),
        ("lime", "hackrf", 1, "--rate 2.4M"),
        ("b200", "bladerf", 200_000, "--rate 2.4M"),
        ("bladerf", "lime", 3000, ""),
        ("hackrf", "b200", 200_000, ""),
    ],
)
def test_a_file_crosses_in_one_pass_though_the_queue_is_full(transmitter, receiver, size, options):
    device = f"{PATIENT},{new_air()},ppm=40"
    sent, received = cross(
        random.Random(size).randbytes(size),
        f"--device {device},like={transmitter} --freq 1.7G {options}",
        f"--device {device},like={receiver} --freq 1.7G {options}",
    )
    assert received["carrier_offset_hz"] == pytest.approx(68e3, abs=100)
    assert sent["underflows"] is None
    assert received["overflows"] == (None if receiver == "lime" else 0)


@pytest.mark.parametrize("like", ["lime", "b200", "bladerf", "lime,txBufferLength=7000000"])
def test_link_waits_for_the_last_burst(like, run):
    result = run(f"link in out --freq 915M --device {PATIENT},like={like}")
    assert result["packets_received"] == result["packets_sent"]


def test_a_driver_of_unknown_habits_gets_the_longest_tail_and_no_trust(run, monkeypatch):
    monkeypatch.setattr(habits, "_HABITS", {})
    assert run(f"link in out --freq 915M --device {PATIENT},like=lime")["overflows"] is None
    overflowing = f"{PATIENT},like=b200,overflow_every=0.01 --duration 0.1"
    assert run(f"rx out --freq 915M --device {overflowing}", status=1)["overflows"] > 0
    assert "half duplex" in run(f"link in out --freq 1G --device {PATIENT},like=hackrf", 2)["error"]


@pytest.mark.parametrize("like", ["lime", "b200,num_recv_frames=256,num_send_frames=256"])
def test_the_backlog_does_not_make_the_driver_wait_for_long_reads(like):
    device = f"driver=postofdm_sim,{new_air()},like={like}"
    source, control = postofdm.radio_source(device, 915e6, 2e6), stock(soapy.source, device)
    with flowing([source, blocks.null_sink(gr.sizeof_gr_complex)]):
        wait_until(lambda: source.samples() > 100_000)
    assert 0 < control.read_sensor("largest_read") <= 32768


@pytest.mark.parametrize(("like", "rate"), [("hackrf", 3e6), ("b200", 16e6 / 6), ("rtlsdr", 2.4e6)])
def test_a_low_rate_is_the_signals_and_each_radio_picks_its_own(like, rate, run):
    line = f"rx out --freq 915M --rate 2.4M --duration 1ms --device {PATIENT},like={like}"
    radio = run(line, status=1)["rx_radio"]
    assert (radio["sample_rate"], radio["radio_rate"]) == (2.4e6, rate)


@pytest.mark.parametrize("like", RECEIVERS)
def test_every_radio_has_the_narrow_profiles_rate(like, run):
    line = f"rx out --freq 915M --profile fbmc-narrow --duration 1ms --device {PATIENT},like={like}"
    result = run(line, status=1)
    assert (result["rx_radio"]["radio_rate"], result["warnings"]) == (2e6, [])


def test_a_rate_may_be_typed_rounded():
    source = postofdm.radio_source(f"{PATIENT},like=b200", 915e6, 2e6, radio_rate=5.333e6)
    assert source.radio_rate == 16e6 / 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("b200 --rate 7M", "comes nearest with 5.33333333 MS/s and 8 MS/s"),
        ("hackrf --rate 30M", "comes nearest with 20 MS/s"),
        ("rtlsdr", "give both ends --rate 2M, or the profile fbmc-narrow"),
        (
            "hackrf --gain PGA=3",
            "the gain stage is 'PGA', but the receiver (simulated hackrf) has LNA",
        ),
        ("hackrf --gain LNA=48", "the gain of LNA is 48 dB"),
        ("hackrf --gain LNA=8,lna=16", "named once each"),
        ("hackrf --gain LNA=", "as in LNA=24,VGA=20"),
        ("hackrf --ppm -20", "a range either way"),
    ],
)
def test_what_a_radio_cannot_do_is_refused_briefly(options, message, run):
    error = run(f"rx out --freq 915M --device {PATIENT},like={options}", status=2)["error"]
    assert message in error and len(error) < 200


def test_an_rtl_sdr_loses_samples_above_2_4_million_as_the_warning_says(run):
    device = f"{PATIENT},{new_air()}"
    Path("in").write_bytes(DATA * 5)
    radios = f"--device {device},like=rtlsdr --tx-device {device},like=bladerf"
    result = run(f"link in out --freq 915M --rate 3.2M {radios}", status=1)
    assert result["packets_received"] > 0
    assert any("more than an RTL-SDR carries" in warning for warning in result["warnings"])


def test_link_refuses_one_half_duplex_radio_but_takes_two(run):
    device = f"{PATIENT},{new_air()},like=hackrf"
    line = f"link in out --freq 915M --profile fbmc-narrow --device {device}"
    for second in ("", f"--tx-device like=hackrf,{device}"):
        assert "half duplex" in (error := run(f"{line} {second}", status=2)["error"])
        assert "--tx-device" in error
    run(f"{line} --tx-device {device},serial=2")
    assert Path("out").read_bytes() == DATA


def test_blocks_warn_where_the_command_refuses():
    device = f"{PATIENT},{new_air()},like=hackrf"
    sink = postofdm.radio_sink(device, 915e6, 2e6)
    with pytest.warns(flowgraph.RadioWarning, match="half duplex"):
        postofdm.radio_source(sink.device, 915e6, 2e6)


@pytest.mark.parametrize("block", [postofdm.radio_sink, postofdm.radio_source])
def test_a_hackrfs_amplifier_is_on_only_if_named_or_needed(block):
    radio = block(f"{PATIENT},{new_air()},like=hackrf", 915e6, 2e6)
    assert radio.gain_stages["AMP"] == 0
    highest = 47 if block is postofdm.radio_sink else 102
    for gain, amplifier in ((highest, 0), (highest + 2, 14), (30, 0), ({"amp": 14}, 14)):
        radio.set_gain(gain)
        assert radio.gain_stages["AMP"] == amplifier
    assert radio.gain == 44


def test_every_gain_is_spread_within_one_step():
    stages = {
        "LNA": gains.Stage(0, 40, 8),
        "AMP": gains.Stage(0, 14, 14),
        "VGA": gains.Stage(0, 62, 2),
    }
    for gain in range(117):
        values = gains.spread(gain, stages)
        assert sum(values.values()) == gain - gain % 2
        assert all(value % stages[name].step == 0 for name, value in values.items())


@pytest.mark.parametrize(
    ("like", "gain", "true", "unity"),
    [
        ("hackrf", "43", 42, 48),
        ("hackrf", "lna=22,VGA=21dB", 36, 48),
        ("hackrf", "LNA=16,VGA=20,AMP=14", 50, 48),
        ("rtlsdr", "10", 8.7, 25.4),
        ("lime", "LNA=3,TIA=9,PGA=2", 14, 24),
    ],
)
def test_the_reported_gain_is_the_one_that_the_signal_gets(like, gain, true, unity, run):
    device = f"{PATIENT},{new_air()},snr=25"
    radios = f"--device {device},like={like} --tx-device {device}"
    result = run(f"link in out --freq 915M --profile fbmc-narrow --gain {gain} {radios}")
    assert result["rx_radio"]["gain"] == pytest.approx(true)
    assert sum(result["rx_radio"]["gain_stages"].values()) == pytest.approx(true)
    assert result["level_db"] == pytest.approx(BURST_LEVEL_DB + true - unity, abs=0.3)


@pytest.mark.parametrize(
    ("ppm", "options"),
    [
        (43, "--freq 5.8G"),
        (-50, "--freq 6G --profile fbmc-narrow"),
        (40, "--freq 2.4G --rate 2M"),
        (-120, "--freq 915M --rate 2.4M"),
        (150, "--freq 2.4G --ppm 160"),
    ],
)
def test_the_search_covers_the_crystals(ppm, options, run):
    result = run(f"link in out --device {PATIENT},ppm={ppm} {options}")
    assert result["carrier_offset_hz"] == pytest.approx(
        ppm * 1e-6 * result["rx_radio"]["frequency"], abs=100
    )


def test_beyond_the_search_nothing_arrives_and_a_narrow_band_is_warned_of(run):
    assert run(f"link in out --device {PATIENT},ppm=150 --freq 2.4G", 1)["packets_received"] == 0
    result = run(f"link in out --device {PATIENT} --freq 5.8G --rate 500k")
    assert "room for crystals 15.5 ppm apart, and not 50" in result["warnings"][1]


@pytest.mark.parametrize("name", profiles.names())
def test_a_wider_search_sends_the_same_bursts_and_finds_them(name):
    profile = profiles.load(name)
    wide = profiles.for_carrier(profile, 5.8e9)
    (burst,), (same,) = (air.bursts(each, [b"far off"]) for each in (profile, wide))
    assert np.array_equal(burst, same)
    far = air.shifted(np.pad(burst, 3000), -290e3 * air.SAMPLE_RATE / profile.sample_rate)
    assert air.received_data(wide, air.with_noise(np.random.default_rng(1), far, 15)) == [
        b"far off"
    ]


@pytest.mark.parametrize(
    ("frequency", "later", "count"), [(0, 0, 0), (5.8e9, 5.8e9, 1), (1e9, 6e9, 1)]
)
def test_the_receiver_block_widens_its_search_for_its_radio(frequency, later, count):
    (burst,) = air.bursts("fbmc", [b"far off"])
    receiver, graph = postofdm.burst_receiver(frequency=frequency), gr.top_block()
    receiver.set_carrier(later)
    graph.connect(blocks.vector_source_c(air.shifted(np.pad(burst, 3000), 280e3)), receiver)
    graph.run()
    assert receiver.statistics().packets == count
