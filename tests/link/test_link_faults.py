# SPDX-License-Identifier: GPL-3.0-or-later
"""Faults on the air and in the flowgraph, with every profile: each costs only what it hits."""

import numpy as np
import pytest
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import kernel, profiles
from link_helpers import (
    BURST_POWER,
    bursts,
    joined,
    noise,
    payloads,
    pdu,
    post,
    received_data,
    with_noise,
)


@pytest.fixture(params=profiles.names())
def profile(request):
    return profiles.load(request.param)


def clipped(samples, level):
    return np.clip(samples.view(np.float32), -level, level).view(np.complex64)


def replaced(samples, first, count, value):
    changed = samples.copy()
    changed[first : first + count] = value
    return changed


def overlapped(one, other, start):
    return np.pad(one, (0, start)) + np.pad(other, (start, 0))


def forged(profile, header):
    return kernel.burst_transmitter(profile.burst_format()).transmit(b"x", profile.mode, header)


FAULTS = {
    "hard clipping": lambda p, hit, other: clipped(hit * 1000, 1),
    "a silence": lambda p, hit, other: replaced(hit, len(hit) // 2, 1500, 0),
    "one NaN in the preamble": lambda p, hit, other: replaced(hit, 300, 1, np.nan),
    "the largest numbers": lambda p, hit, other: replaced(hit, len(hit) // 2, 900, 3e38 - 3e38j),
    "the smallest numbers": lambda p, hit, other: hit * np.float32(1e-40),
    "a jump up": lambda p, hit, other: hit * np.where(np.arange(len(hit)) < len(hit) // 2, 1, 1e3),
    "a jump down": lambda p, hit, other: hit * np.where(np.arange(len(hit)) < 700, 1e3, 1),
    "a step of DC": lambda p, hit, other: hit + 100,
    "one dropped sample": lambda p, hit, other: np.delete(hit, len(hit) // 2),
    "a preamble alone": lambda p, hit, other: hit[: p.burst_format().body_start],
    "overlapping preambles": lambda p, hit, other: overlapped(hit, other, 100),
    "overlapping payloads": lambda p, hit, other: overlapped(hit, other, len(hit) // 2),
    "spliced bursts": lambda p, hit, other: joined([hit[:-1500], other[-1500:]]),
    "an empty header": lambda p, hit, other: forged(p, (1, 0, 2, 0)),
    "an impossible length": lambda p, hit, other: forged(p, (1, 65535, 2, 0)),
    "a forged length": lambda p, hit, other: forged(p, (1, 2000, 4, 0)),
    "bad headers": lambda p, hit, other: joined(
        [hit[: p.burst_format().body_start], noise(np.random.default_rng(2), 900, BURST_POWER)] * 5
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_bursts_around_a_fault_arrive_and_no_wrong_one(profile, fault):
    rng = np.random.default_rng(1)
    packets = payloads(rng, [400] * 4)
    first, hit, other, last = bursts(profile, packets)
    stream = joined([first, FAULTS[fault](profile, hit, other), last], gap=profile.fft_size)
    found = received_data(profile, stream)
    assert found[:1] + found[-1:] == [packets[0], packets[3]]
    assert found == [packet for packet in packets if packet in found]


@pytest.mark.parametrize(("threads", "chunk"), [(0, 10**6), (2, 777), (2, 10**6)])
def test_a_burst_cut_anywhere_does_not_hide_the_next_even_if_it_decodes(profile, threads, chunk):
    rng = np.random.default_rng(6)
    packets = payloads(rng, [500, 60, 61])
    whole, *others = bursts(profile, packets)
    ends = np.linspace(len(whole) // 2, len(whole), 24).astype(int)
    stream = with_noise(rng, joined([part for end in ends for part in (whole[:end], *others)]), 20)
    formats = [profile.burst_format() for _ in range(threads)]
    receiver = kernel.burst_receiver(profile.burst_format(), formats)
    parts = np.split(stream, range(chunk, len(stream), chunk))
    found = [burst for part in parts for burst in receiver.push(part)] + receiver.flush()

    assert len(found) == receiver.statistics.detections == 3 * len(ends)
    assert {burst.crc_ok for burst in found[::3]} == {False, True}
    del found[::3]
    assert [burst.data for burst in found] == packets[1:] * len(ends)


def test_clipping_at_twice_the_rms_costs_nothing(profile):
    packets = payloads(np.random.default_rng(3), [400] * 3)
    assert received_data(profile, clipped(joined(bursts(profile, packets)), 0.4)) == packets


def test_a_much_stronger_burst_wins_over_the_one_that_it_interrupts(profile):
    rng = np.random.default_rng(4)
    packets = payloads(rng, [1000] * 2)
    weak, strong = bursts(profile, packets)
    stream = with_noise(rng, overlapped(weak, 30 * strong, len(weak) // 2), 25)
    assert received_data(profile, stream) == packets[1:]


@pytest.mark.parametrize("threads", [1, 2])
def test_the_link_blocks_go_on_after_a_lock_and_after_a_restart(profile, threads):
    transmitter = postofdm.burst_transmitter(profile)
    receiver = postofdm.burst_receiver(profile, threads)
    receiver.collect_packets()
    flowgraph = gr.top_block()
    flowgraph.connect(transmitter, receiver, blocks.null_sink(gr.sizeof_gr_complex))
    packets = payloads(np.random.default_rng(5), [300] * 3)
    for _ in range(2):
        flowgraph.start()
        try:
            for packet in packets:
                post(transmitter, [pdu(packet)])
                assert receiver.receive(10).data == packet
                flowgraph.lock()
                flowgraph.unlock()
        finally:
            flowgraph.stop()
            flowgraph.wait()
