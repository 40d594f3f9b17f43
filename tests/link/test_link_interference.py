# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst receiver under interference: what arrives, and what it says that it met."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio.postofdm import kernel, profiles
from gnuradio.postofdm.reproduce import interference
from link_helpers import (
    BURST_POWER,
    SAMPLE_RATE,
    bursts,
    impaired,
    joined,
    new_receiver,
    noise,
    payloads,
    receive,
    received_data,
    shifted,
    tone,
    with_noise,
)

REQUIRED = [case for case in interference.CASES if case.required]
REPORTS = ("tones", "pulses", "gain_step_db", "noisy_carriers", "noisy_rows")


def with_mode(name, constellation, code_rate="1/2"):
    mode = {"payload.constellation": constellation, "payload.code_rate": code_rate}
    return profiles.load(name).replace(mode)


def met(burst):
    return {name for name in REPORTS if getattr(burst, name)}


def one_burst(profile, seed=1):
    rng = np.random.default_rng(seed)
    (burst,) = bursts(profile, [rng.bytes(1000)])
    return rng, burst.astype(complex)


def add_pulse(rng, samples, first, length, level_db):
    samples[first : first + length] += noise(rng, length, BURST_POWER * 10 ** (level_db / 10))


@pytest.mark.parametrize(
    ("name", "case"),
    [
        pytest.param(name, case, id=f"{name}, {case.constellation}, {case.name}")
        for name in profiles.names()
        for case in REQUIRED
        # FTN cannot carry 64-QAM at rate 3/4 even on clean air.
        if (name, case.constellation) != ("ftn", "64qam")
    ],
)
def test_packets_arrive_with_every_profile(name, case):
    assert interference.arrivals(case.profile(name), case.fault, case.snr_db, 6) == 100


@pytest.mark.parametrize(
    ("constellation", "code_rate", "snr_db"),
    [("bpsk", "1/2", 5), ("64nuc", "ldpc-8/15", 22), ("256qam", "ldpc-7/15", 32)],
)
@pytest.mark.parametrize(
    "fault",
    [interference.tones(2, 5), interference.pulses(1, 60, 20), interference.gain_step(3)],
    ids=["tones", "pulse", "step"],
)
def test_packets_arrive_with_other_codes(constellation, code_rate, snr_db, fault):
    profile = with_mode("fbmc", constellation, code_rate)
    assert interference.arrivals(profile, fault, snr_db, 4) == 100


def test_a_stream_under_a_tone_6_db_below_it():
    rng = np.random.default_rng(1)
    packets = payloads(rng, [1000] * 20)
    samples = with_noise(rng, joined(bursts("fbmc", packets), 2200), 30)
    assert received_data("fbmc", samples + tone(len(samples), 42.3 / 512, -6)) == packets


def test_a_clipped_pulse_over_3_percent_of_each_burst():
    rng = np.random.default_rng(2)
    packets = payloads(rng, [1000] * 20)
    hit = bursts("fbmc", packets)
    for burst in hit:
        add_pulse(rng, burst, rng.integers(2500, len(burst) - 600), 500, 10)
    parts = with_noise(rng, joined(hit, 2200), 30).view(np.float32)
    assert received_data("fbmc", np.clip(parts, -1, 1).view(np.complex64)) == packets


@pytest.mark.parametrize("name", ["fbmc", "ofdm"])
@pytest.mark.parametrize("between_bursts", [0, 1])
def test_a_carrier_leak_9_khz_off(name, between_bursts):
    profile = with_mode(name, "16qam", "3/4")
    rng = np.random.default_rng(3)
    packets = payloads(rng, [1000] * 20)
    leak = 0.2 * 10 ** (-15 / 20)
    sent = [burst + leak * (1 - between_bursts) for burst in bursts(profile, packets)]
    samples = shifted(joined(sent, 2200) + leak * between_bursts, 9e3)
    assert received_data(profile, with_noise(rng, samples, 35)) == packets


@pytest.mark.parametrize("name", ["fbmc", "ofdm", "ftn"])
def test_a_tone_and_pulses_amid_echoes_and_both_offsets(name):
    profile = with_mode(name, "qpsk")
    rng = np.random.default_rng(4)
    packets = payloads(rng, [1000] * 4 + [8192, 1])
    sent = bursts(profile, packets)
    for burst in sent:
        add_pulse(rng, burst, rng.integers(2000, len(burst) - 60), 60, 15)
    samples = impaired(rng, joined(sent), 20, -61e3, 40, paths={0: 1, 7.3: 0.6j, 25: -0.4})
    assert received_data(profile, samples + tone(len(samples), -0.1234, 10)) == packets


@pytest.mark.parametrize("name", ["fbmc", "ofdm", "ftn"])
def test_a_pulse_anywhere_in_the_header(name):
    profile = profiles.load(name)
    rng, burst = one_burst(profile)
    link = profile.burst_format()
    places = link.body_start + np.linspace(0, link.waveform.modulator.tail + 400, 12).astype(int)
    hit = [burst.copy() for _ in places]
    for samples, first in zip(hit, places, strict=True):
        add_pulse(rng, samples, first, 90, 20)
    found = receive(profile, with_noise(rng, joined(hit, 500), 28))
    assert [each.pulses for each in found] == [1] * len(places)


@pytest.mark.parametrize("level_db", [-15, 0, 25])
def test_tones_are_measured_and_left_out_of_the_snr(level_db):
    rng, burst = one_burst("ofdm")
    hit = shifted(burst, 20e3) + tone(len(burst), -0.17, level_db)
    (found,) = receive("ofdm", with_noise(rng, hit + tone(len(burst), 0.2, level_db - 3), 20))
    assert found.tones == 2
    assert found.tone_db == pytest.approx(level_db + 10 * np.log10(1.5), abs=0.7)
    assert found.tone_frequency * SAMPLE_RATE == pytest.approx(-0.17 * SAMPLE_RATE, abs=300)
    assert found.snr_db == pytest.approx(20, abs=1)
    assert found.level_db == pytest.approx(10 * np.log10(BURST_POWER), abs=0.3)


def test_a_tone_too_weak_to_find_costs_its_carriers_their_weight():
    profile = with_mode("fbmc", "256qam", "3/4")
    rng, burst = one_burst(profile)
    (found,) = receive(profile, with_noise(rng, burst + tone(len(burst), 42.3 / 512, -28), 38))
    assert found.tones == 0 and 1 <= found.noisy_carriers <= 8
    assert found.variances.max() > 100 * np.median(found.variances)


def test_a_blanked_row_has_the_variance_of_its_error():
    profile = with_mode("ofdm", "16qam")
    rng = np.random.default_rng(5)
    transmitter = kernel.burst_transmitter(profile.burst_format())
    burst = transmitter.transmit(rng.bytes(1000), profile.mode)
    add_pulse(rng, burst, 1024 + 2 * 548 + 200, 90, 14)
    (found,) = receive(profile, with_noise(rng, burst, 28))
    row = slice(300, 600)
    error = np.mean(np.abs(found.cells - transmitter.cells)[row] ** 2)
    assert met(found) == {"pulses"}
    assert found.variances[row].mean() == pytest.approx(error, rel=0.5)
    assert found.variances[:300].mean() < error / 50


@pytest.mark.parametrize("turn", [1, 1j])
@pytest.mark.parametrize("step_db", [-12, -6, 3, 6])
def test_a_gain_step_is_measured_even_with_a_jump_of_the_phase(step_db, turn):
    profile = with_mode("fbmc", "64qam", "2/3")
    rng, burst = one_burst(profile)
    samples = with_noise(rng, burst, 30)
    samples[len(burst) // 2 :] *= turn * 10 ** (step_db / 20)
    (found,) = receive(profile, samples)
    assert found.gain_step_db == pytest.approx(step_db, abs=0.2)
    assert found.evm_db < -24


def test_all_kinds_at_once_are_told_apart():
    rng, burst = one_burst("fbmc")
    samples = with_noise(rng, burst + tone(len(burst), 0.05, 6), 25)
    for first in (4000, 12000):
        add_pulse(rng, samples, first, 90, 20)
    samples[9000:] /= 2
    (found,) = receive("fbmc", samples)
    assert (found.tones, found.pulses) == (1, 2)
    assert found.gain_step_db == pytest.approx(-6, abs=0.3)


@pytest.mark.parametrize("name", profiles.names())
def test_clean_air_is_reported_as_clean(name):
    rng = np.random.default_rng(6)
    signal = joined(bursts(name, payloads(rng, [1000, 100, 3] * 4)))
    found = receive(name, with_noise(rng, shifted(signal, 13e3), 18))
    assert [met(burst) for burst in found] == [set()] * 12
    assert {burst.tone_db for burst in found} == {-np.inf}


def test_a_short_burst_on_top_of_a_long_one_is_not_lost_as_a_pulse():
    rng = np.random.default_rng(7)
    packets = payloads(rng, [4000, 1])
    long, short = bursts("ofdm", packets)
    long[30000 : 30000 + len(short)] += 3 * short
    assert received_data("ofdm", with_noise(rng, long, 25)) == packets


@pytest.mark.parametrize("threads", [0, 2])
def test_results_do_not_depend_on_how_the_stream_is_cut(threads):
    profile = with_mode("fbmc", "16qam")
    rng = np.random.default_rng(8)
    samples = with_noise(rng, joined(bursts(profile, payloads(rng, [600] * 12)), 3000), 25)
    samples = samples + sum(tone(len(samples), (2 * k + 0.4) / 512, -12) for k in range(-40, 40, 7))
    for first in rng.integers(0, len(samples) - 90, 12):
        add_pulse(rng, samples, first, 90, 14)

    def results(chunk):
        formats = [profile.burst_format() for _ in range(threads)]
        receiver = kernel.burst_receiver(profile.burst_format(), formats)
        parts = np.split(samples, range(chunk, len(samples), chunk))
        found = [burst for part in parts for burst in receiver.push(part)] + receiver.flush()
        return [(b.data, b.cells.tobytes(), b.tone_db, b.pulses) for b in found if b.crc_ok]

    whole = results(len(samples))
    assert len(whole) >= 11
    assert results(333) == whole


@pytest.mark.parametrize("name", ["fbmc", "fbmc-narrow"])
def test_tones_and_pulses_alone_give_no_burst_and_hide_none(name):
    rng, burst = one_burst(name)
    count = 2**19
    samples = noise(rng, count, BURST_POWER / 600) + 2 * (np.arange(count) % 256 == 0)
    samples += sum(tone(count, (2 * k + 0.4) / 512, -20) for k in range(-60, 60, 8))
    receiver = new_receiver(name)
    assert receiver.push(samples) + receiver.flush() == []
    assert receiver.statistics.detections <= 2
    samples[-30000 : len(burst) - 30000] += 3 * burst
    assert len(receive(name, samples)) == 1


@pytest.mark.parametrize("name", ["fbmc", "ftn"])
def test_threads_can_share_a_format(name):
    profile = profiles.load(name)
    link = profile.burst_format()

    def loop_back(seed):
        packets = payloads(np.random.default_rng(seed), [500] * 30)
        transmitter, receiver = kernel.burst_transmitter(link), kernel.burst_receiver(link)
        samples = joined([transmitter.transmit(packet, profile.mode) for packet in packets])
        return [burst.data for burst in receiver.push(samples)] == packets

    with ThreadPoolExecutor(3) as threads:
        assert all(threads.map(loop_back, range(6)))


def test_formats_with_other_carriers_can_share_a_waveform():
    shape = kernel.ofdm_waveform(512, 36)
    users = [profiles.load("ofdm").replace({"carriers": used}) for used in ("-120..-21", "20..119")]
    links = [kernel.burst_format(shape, user.carriers) for user in users]
    for user, link in zip(users, links, strict=True):
        found = kernel.burst_receiver(link).push(*bursts(user, [b"shared"]))
        assert [burst.data for burst in found] == [b"shared"]
