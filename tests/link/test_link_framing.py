# SPDX-License-Identifier: GPL-3.0-or-later
"""Lengths, modes, carrier maps and headers of the burst link, and how its input is cut."""

import numpy as np
import pytest
from gnuradio.postofdm import kernel, profiles
from link_helpers import (
    BURST_POWER,
    bursts,
    joined,
    new_receiver,
    noise,
    payloads,
    receive,
    received_data,
    with_noise,
)

FBMC = profiles.load("fbmc")


@pytest.fixture(params=profiles.names())
def profile(request):
    return profiles.load(request.param)


@pytest.mark.parametrize("constellation", ["bpsk", "qpsk", "16qam", "64qam", "256qam"])
@pytest.mark.parametrize("code_rate", ["1/2", "2/3", "3/4"])
@pytest.mark.parametrize("name", ["fbmc", "fbmc-phydyas", "ofdm"])
def test_the_header_tells_the_mode_and_length(name, constellation, code_rate):
    changes = {"payload.constellation": constellation, "payload.code_rate": code_rate}
    packets = payloads(np.random.default_rng(1), [1, 2, 8191, 8192])
    received = receive(name, joined(bursts(profiles.load(name).replace(changes), packets)))
    assert [burst.data for burst in received] == packets
    assert {(b.mode.constellation, b.mode.code_rate) for b in received} == {tuple(changes.values())}


@pytest.mark.parametrize("length", [0, 8193])
def test_other_lengths_are_refused(length):
    with pytest.raises(ValueError, match=f"is {length}, but must be from 1 to 8192"):
        bursts(FBMC, [bytes(length)])


@pytest.mark.parametrize("name", ["fbmc", "ofdm"])
def test_every_length_on_an_odd_carrier_map(name):
    changes = {"fft_size": 128, "carriers": "-41..-30, -27, -20..-3, 0, 5..11, 14, 17..52"}
    odd = profiles.load(name).replace(changes)
    packets = payloads(np.random.default_rng(2), range(1, 301))
    assert received_data(odd, joined(bursts(odd, packets))) == packets


@pytest.mark.parametrize(
    ("fft_size", "carriers"),
    [(16, 12), (64, 64), (72, 40), (512, "20..31"), (512, "-250..-200, 200..250"), (8192, 4800)],
)
@pytest.mark.parametrize("name", ["fbmc", "fbmc-phydyas", "ofdm"])
def test_other_numerologies(name, fft_size, carriers):
    waveform = {"name": "ofdm"} if name == "ofdm" else profiles.load(name).to_dict()["waveform"]
    other = profiles.from_dict({"fft_size": fft_size, "carriers": carriers, "waveform": waveform})
    rng = np.random.default_rng(3)
    packets = payloads(rng, [100, 1, 700] * 3)
    samples = with_noise(rng, joined([np.zeros(999), *bursts(other, packets)]), 15)
    assert received_data(other, samples) == packets


@pytest.mark.parametrize("gap", [0, 1, 2, 512])
def test_no_gap_loses_a_burst(profile, gap):
    packets = payloads(np.random.default_rng(4), [1, 50, 1000] * 8)
    assert received_data(profile, joined(bursts(profile, packets), gap)) == packets


@pytest.mark.parametrize("chunk", [1, 7, 4096])
def test_the_cutting_of_the_input_changes_nothing(profile, chunk):
    rng = np.random.default_rng(5)
    samples = with_noise(rng, joined(bursts(profile, payloads(rng, [30] * 4))), 20)
    receiver = new_receiver(profile)
    pieces = (samples[first : first + chunk] for first in range(0, len(samples), chunk))
    cut = [burst for piece in pieces for burst in receiver.push(piece)] + receiver.flush()
    whole = receive(profile, samples)
    assert len(cut) == len(whole) == 4
    for left, right in zip(cut, whole, strict=True):
        assert (left.data, left.start_sample) == (right.data, right.start_sample)
        assert np.array_equal(left.cells, right.cells)


def test_a_lone_burst_comes_out_with_nothing_behind_it(profile):
    (burst,) = bursts(profile, [b"alone" * 50])
    assert [found.data for found in new_receiver(profile).push(burst)] == [b"alone" * 50]


def test_the_example_burst_is_laid_out_as_documented():
    profile, data = profiles.load("ofdm"), bytes(1000)
    transmitter = kernel.burst_transmitter(profile.burst_format())
    burst = transmitter.transmit(data, profile.mode)
    assert np.array_equal(burst, transmitter.transmit(data, profile.mode, (1, 0x03E8, 2, 0)))
    preamble, rows, silence = np.split(burst, [1024, 1024 + 548 + 15892])
    np.testing.assert_allclose(preamble.reshape(4, -1), [preamble[:256]] * 4, atol=1e-6)
    rows = rows.reshape(30, 548)
    np.testing.assert_allclose(rows[:, :36], rows[:, -36:], atol=1e-6)
    assert np.array_equal(silence, np.zeros(66))
    levels = np.sort(abs(np.fft.fft(rows[0, 36:])))[::-1]
    expected = [10 ** (2 / 20)] * 76 + [1] * 224 + [0] * 212
    np.testing.assert_allclose(levels / levels[100], expected, atol=1e-4)


def test_bursts_have_the_documented_level(profile):
    rng = np.random.default_rng(6)
    for burst in bursts(profile, [bytes(1000), b"\xff" * 1000, *payloads(rng, [1, 1000, 8192])]):
        assert np.sqrt(np.mean(np.abs(burst) ** 2)) == pytest.approx(0.2, rel=1e-3)
        assert np.abs(burst.view(np.float32)).max() < 1


@pytest.mark.parametrize(
    "header",
    [(2, 100, 2, 0), (1, 0, 2, 0), (1, 65535, 2, 0), (1, 100, 255, 0), (1, 100, 2, 255)],
    ids=["version", "empty", "too long", "constellation", "code"],
)
def test_a_sound_header_that_makes_no_sense_is_counted(header):
    forged = kernel.burst_transmitter(FBMC.burst_format()).transmit(bytes(100), FBMC.mode, header)
    receiver = new_receiver(FBMC)
    found = receiver.push(joined([forged, *bursts(FBMC, [b"next"])])) + receiver.flush()
    assert [burst.data for burst in found] == [b"next"]
    assert (receiver.statistics.detections, receiver.statistics.unsupported_headers) == (2, 1)


def test_a_header_that_claims_too_much_hides_no_later_burst():
    transmitter = kernel.burst_transmitter(FBMC.burst_format())
    forged = transmitter.transmit(b"short", FBMC.mode, (1, 8192, 1, 0))
    packets = payloads(np.random.default_rng(7), [200] * 5)
    assert received_data(FBMC, joined([forged, *bursts(FBMC, packets)])) == packets


def test_a_good_burst_after_100_bad_headers():
    rng = np.random.default_rng(8)
    (good,) = bursts(FBMC, [b"good"])
    preamble = good[: FBMC.burst_format().body_start]
    bad = [joined([preamble, noise(rng, 1500, BURST_POWER)]) for _ in range(100)]
    receiver = new_receiver(FBMC)
    found = receiver.push(joined([*bad, good])) + receiver.flush()
    assert [burst.data for burst in found] == [b"good"]
    assert receiver.statistics.header_failures == 100


@pytest.mark.parametrize("fault", ["cut", "nan", "infinity", "late start"])
def test_a_fault_costs_only_the_burst_that_it_hits(profile, fault):
    packets = payloads(np.random.default_rng(9), [1000] * 3)
    first, hit, last = bursts(profile, packets)
    third = len(hit) // 3
    damaged = {
        "cut": np.delete(hit, slice(third, third + 3000)),
        "nan": np.where(np.arange(len(hit)) < third, hit, np.nan),
        "infinity": np.where(np.arange(len(hit)) < third, hit, np.inf),
        "late start": hit[third:],
    }[fault]
    assert received_data(profile, joined([first, damaged, last])) == [packets[0], packets[2]]


@pytest.mark.parametrize("kind", ["zeros", "noise", "dc", "tone", "tone in noise"])
def test_other_signals_give_no_detection(profile, kind):
    count = 500_000
    hiss = noise(np.random.default_rng(10), count, 1e-4)
    tone = np.exp(2j * np.pi * 0.0731 * np.arange(count))
    samples = {
        "zeros": np.zeros(count),
        "noise": hiss,
        "dc": np.full(count, 0.3 - 0.1j),
        "tone": tone,
        "tone in noise": tone + hiss + 0.3,
    }[kind]
    receiver = new_receiver(profile)
    assert receiver.push(samples) + receiver.flush() == []
    assert receiver.statistics.detections == 0
