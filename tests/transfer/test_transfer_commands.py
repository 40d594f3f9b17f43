# SPDX-License-Identifier: GPL-3.0-or-later
"""link, tx and rx, over channel models and through recordings."""

import hashlib
import json
import random
from pathlib import Path

import link_helpers as air
import numpy as np
import pytest
from command_helpers import CHUNK, DATA, contents
from gnuradio.postofdm import cli, profiles

pytestmark = pytest.mark.usefixtures("file_to_send")
BURST = profiles.load("fbmc").burst_samples(1000)


def silence(path, bursts):
    samples = np.fromfile(path, np.complex64).reshape(-1, BURST)
    samples[bursts] = 0
    samples.tofile(path)


def test_link_returns_a_megabyte_bit_for_bit(run):
    data = random.Random(2).randbytes(2**20)
    Path("in").write_bytes(data)
    result = run("link in out")
    assert Path("out").read_bytes() == data
    assert result["digest"] == hashlib.sha256(data).hexdigest()[:32]
    assert result["packets_received"] == result["packets_sent"] == -(-len(data) // CHUNK)
    assert sorted(contents()) == ["in", "out"]


def test_link_sends_an_empty_file(run):
    Path("in").write_bytes(b"")
    assert run("link in out")["packets"] == 1
    assert Path("out").read_bytes() == b""


def test_link_measures_the_channel_that_it_was_given(run):
    result = run("link in out --snr 12 --carrier-offset -20k")
    assert result["snr_db"] == pytest.approx(12, abs=1)
    assert result["carrier_offset_hz"] == pytest.approx(-20e3, abs=100)


def test_link_over_a_hopeless_channel_writes_nothing(run):
    assert not run("link in out --snr -20", status=1)["complete"]
    assert sorted(contents()) == ["in"]


@pytest.mark.parametrize("profile", profiles.names())
def test_a_sigmf_recording_needs_no_flag(run, profile):
    run(f"tx in rec --profile {profile}")
    assert run("rx rec out")["profile"] == profile
    assert Path("out").read_bytes() == DATA


@pytest.mark.parametrize(("extension", "size"), [("cf32", 8), ("cs16", 4), ("cs8", 2), ("cu8", 2)])
def test_each_raw_format(run, extension, size):
    assert run(f"tx in rec.{extension}")["samples"] == 8 * BURST
    assert Path(f"rec.{extension}").stat().st_size == 8 * BURST * size
    run(f"rx rec.{extension} out")
    assert Path("out").read_bytes() == DATA


def test_the_receiver_need_not_be_told_the_overrides(run):
    sent = run("tx in rec.cf32 --constellation 64qam --code-rate 3/4 --packet-bytes 528")
    changes = {"payload.constellation": "64qam", "payload.code_rate": "3/4"}
    assert sent["samples"] == 16 * profiles.load("fbmc").replace(changes).burst_samples(528)
    assert run("rx rec.cf32 out")["chunk_bytes"] == 500
    assert Path("out").read_bytes() == DATA


def test_the_profile_option_overrides_the_recordings(run):
    run("tx in rec --profile ofdm")
    meta = json.loads(Path("rec.sigmf-meta").read_text())
    meta["global"] |= {"postofdm:profile": {"fft_size": "many"}, "core:sample_rate": 1e6}
    Path("rec.sigmf-meta").write_text(json.dumps(meta))
    assert "rec.sigmf-meta" in run("rx rec out", status=2)["error"]
    assert "1 MS/s" in run("rx rec out --profile ofdm")["warnings"][0]


def tx_impair_rx(run, impair):
    """The file through a raw recording that numpy alone has spoilt. Returns what rx measured."""
    run("tx in sent.cf32")
    samples = np.pad(np.fromfile("sent.cf32", np.complex64), (12345, 500))
    impair(samples).astype(np.complex64).tofile("heard.cf32")
    result = run("rx heard.cf32 out")
    assert Path("out").read_bytes() == DATA
    return result


@pytest.mark.parametrize(("hertz", "ppm", "gain"), [(100e3, -40, 1e-3), (-100e3, 40, 1)])
def test_a_file_survives_5_db_with_offsets_at_any_level(run, hertz, ppm, gain):
    def impair(samples):
        moved = air.shifted(air.resampled(samples, ppm, 0.4), hertz)
        return gain * air.with_noise(np.random.default_rng(1), moved, 5)

    result = tx_impair_rx(run, impair)
    assert result["snr_db"] == pytest.approx(5, abs=0.7)
    assert result["carrier_offset_hz"] == pytest.approx(hertz, abs=50)
    assert result["level_db"] == pytest.approx(20 * np.log10(0.2 * gain), abs=0.5)


def test_a_file_survives_15_db_with_dc_twelve_bits_and_a_stronger_echo(run):
    def impair(samples):
        echoed = air.with_echoes(samples, {0: 0.6, 11.3: -0.4j, 30.72: 1j})
        moved = air.shifted(air.resampled(echoed, 40), 77e3)
        return air.quantised(air.with_noise(np.random.default_rng(2), moved, 15) + 0.2, 12)

    tx_impair_rx(run, impair)


def test_rx_names_the_profile_when_bursts_are_there_but_unreadable(run):
    run("tx in rec.cf32 --profile ofdm")
    assert "--profile ofdm" in run("rx rec.cf32 out", status=1)["error"]


def test_link_warns_of_a_channel_that_no_receiver_can_follow(run):
    assert "no receiver" in run("link in out --channel iid-rayleigh", status=1)["warnings"][0]


def test_own_taps_travel_in_the_recording_which_may_name_no_file(run):
    np.savetxt("taps.txt", np.sin(np.pi * np.arange(512) / 512))
    Path("p.toml").write_text('[waveform]\nname = "oqam"\npulse = "taps.txt"')
    assert "would overwrite" in run("link in taps.txt --profile p.toml", status=2)["error"]
    run("tx in rec --profile p.toml")
    Path("taps.txt").rename("moved.txt")
    run("rx rec out")
    assert Path("out").read_bytes() == DATA
    meta = json.loads(Path("rec.sigmf-meta").read_text())
    meta["global"]["postofdm:profile"]["waveform"]["pulse"] = "moved.txt"
    Path("rec.sigmf-meta").write_text(json.dumps(meta))
    assert "not the name of a file" in run("rx rec out", status=2)["error"]


def test_missing_packets_are_named_and_the_rest_is_kept(run):
    Path("out").write_bytes(b"old")
    run("tx in rec.cf32")
    silence("rec.cf32", [0, 3, 4, 7])
    result = run("rx rec.cf32 out", status=1)
    assert result["missing"] == [[0, 0], [3, 4], [7, 7]]
    assert "missing 4 of 8 packets: 0, 3-4, 7" in result["error"]
    expected = bytes(0 if n // CHUNK in (0, 3, 4, 7) else byte for n, byte in enumerate(DATA))
    assert Path("out.partial").read_bytes() == expected
    assert Path("out").read_bytes() == b"old"


def test_repeat_fills_gaps(run):
    run("tx in rec.cf32 --repeat 2")
    silence("rec.cf32", [0, 3, 7, 8 + 1, 8 + 4])
    assert run("rx rec.cf32 out")["packets_repeated"] == 3
    assert Path("out").read_bytes() == DATA


def test_rx_says_what_it_saw_in_a_recording_without_bursts(run):
    Path("rec.cs16").write_bytes(bytes(4001))
    result = run("rx rec.cs16 out", status=1)
    assert "1,000 samples held no readable burst" in result["error"]
    assert "torn sample" in result["warnings"][0]
    Path("rec.cs16").write_bytes(b"")
    run("rx rec.cs16 out", status=1)
    assert sorted(contents()) == ["in", "rec.cs16"]


def test_a_recording_may_start_and_end_in_the_middle_of_a_burst(run):
    run("tx in rec.cf32 --repeat 2")
    np.fromfile("rec.cf32", np.complex64)[7 * BURST // 2 : 25 * BURST // 2].tofile("rec.cf32")
    assert run("rx rec.cf32 out")["packets_repeated"] == 0
    assert Path("out").read_bytes() == DATA


def test_tx_writes_a_recording_at_another_rate(run):
    sent = run("tx in rec --rate 10M")
    assert sent["samples"] == pytest.approx(8 * BURST * 10 / 7.68, abs=2)
    received = run("rx rec out")
    assert (received["sample_rate"], received["warnings"]) == (10e6, [])
    assert received["evm_db"] < -35
    assert (
        received["files"] == sent["files"] == {"data": "rec.sigmf-data", "meta": "rec.sigmf-meta"}
    )


def test_rx_tells_the_interference_that_it_met(run, capfd):
    run("tx in air.cf32")
    assert run("rx air.cf32 clean")["interference"]["packets"] == 0
    samples = np.fromfile("air.cf32", np.complex64)
    samples += air.tone(len(samples), 1e6 / air.SAMPLE_RATE, 6)
    samples[BURST + 5000] = 30
    samples[2 * BURST + 8000 :] *= 2
    air.with_noise(np.random.default_rng(1), samples, 25).tofile("air.cf32")
    met = run("rx air.cf32 out")["interference"]
    assert met["packets"] == met["packets_with_tones"] == 8
    assert (met["tones"], met["pulses"], met["packets_with_gain_steps"]) == (1, 1, 1)
    assert met["tone_db"] == pytest.approx(6, abs=0.5)
    assert met["tone_hz"] == pytest.approx(1e6, abs=100)
    assert met["gain_step_db"] == pytest.approx(6, abs=0.3)
    assert cli.execute(["rx", "air.cf32", "again"]) == 0
    assert "Interference: up to 1 tone in 8 packets" in "".join(capfd.readouterr())
