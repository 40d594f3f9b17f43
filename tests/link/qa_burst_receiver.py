# SPDX-License-Identifier: GPL-3.0-or-later
"""burst_receiver in flowgraphs."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import profiles
from gnuradio.postofdm.bindings import link_blocks
from link_helpers import bursts, joined, payloads, pdu, post, receive, shifted, tone, with_noise


def collected(store):
    return [pmt.to_python(store.get_message(index)) for index in range(store.num_messages())]


def run(receiver, source, chunk=100_000, cells=None):
    """The PDUs, each as its dictionary and its bytes."""
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.connect(source, receiver, *([cells] if cells else []))
    flowgraph.msg_connect(receiver, "pdus", store, "store")
    flowgraph.run(chunk)
    return [(meta, data.tobytes()) for meta, data in collected(store)]


@pytest.mark.parametrize(
    ("name", "chunk"), [("short", 1), ("short", 7), *((name, 4096) for name in profiles.names())]
)
def test_1000_packets_arrive_alike_in_any_chunks(name, chunk, tmp_path):
    # Small chunks take a call for every few samples, so they get short bursts.
    short = {"fft_size": 32, "carriers": 24, "waveform": {"name": "oqam"}}
    profile = profiles.from_dict(short) if name == "short" else profiles.load(name)
    packets = payloads(np.random.default_rng(1), [2] * 1000)
    samples = joined(bursts(profile, packets))
    (tmp_path / "samples").write_bytes(samples.tobytes())
    source = blocks.file_source(gr.sizeof_gr_complex, str(tmp_path / "samples"))
    received = run(postofdm.burst_receiver(profile), source, chunk)
    assert [data for _, data in received] == packets
    assert [meta["evm_db"] for meta, _ in received] == [b.evm_db for b in receive(profile, samples)]


@pytest.mark.parametrize("profile", profiles.names())
def test_the_largest_packet_at_the_lowest_rate_passes_with_default_buffers(profile):
    packets = payloads(np.random.default_rng(2), [8192, 1])
    transmitter = postofdm.burst_transmitter(profile, constellation="bpsk", code_rate="ldpc-2/15")
    post(transmitter, [*map(pdu, packets), pmt.PMT_EOF])
    received = run(postofdm.burst_receiver(profile), transmitter, cells=blocks.null_sink(8))
    assert [data for _, data in received] == packets


def test_a_pdu_tells_what_was_measured():
    rng = np.random.default_rng(3)
    (burst,) = bursts("fbmc", [rng.bytes(2000)])
    samples = with_noise(rng, shifted(joined([np.zeros(700), burst]), 31e3), 14) / 10
    ((meta, _),) = run(postofdm.burst_receiver("fbmc"), blocks.vector_source_c(samples))
    assert meta == {
        "constellation": "qpsk",
        "code_rate": "1/2",
        "start_sample": 700,
        "snr_db": pytest.approx(14, abs=0.5),
        "evm_db": pytest.approx(-16, abs=0.5),
        "level_db": pytest.approx(-34, abs=0.3),
        "carrier_offset_hz": pytest.approx(31e3, abs=10),
        "clock_offset_ppm": pytest.approx(0, abs=3),
    }


def test_failed_bursts_are_counted_and_still_give_their_cells():
    rng = np.random.default_rng(4)
    packets = payloads(rng, [1000] * 3)
    parts = bursts("fbmc", packets)
    parts[1][5000:12000] = 0
    samples = joined(parts)
    receiver, cells = postofdm.burst_receiver(), blocks.vector_sink_c()
    received = run(receiver, blocks.vector_source_c(samples), cells=cells)
    assert [data for _, data in received] == [packets[0], packets[2]]
    counts = receiver.statistics()
    assert (counts.samples, counts.detections) == (len(samples), 3)
    assert (counts.crc_failures, counts.packets) == (1, 2)
    each = profiles.load("fbmc").mode.cells(1000)
    tags = [(tag.offset, pmt.to_long(tag.value)) for tag in cells.tags()]
    assert tags == [(0, each), (each, each), (2 * each, each)]
    assert np.abs(cells.data()[-each:]) == pytest.approx(1, abs=0.1)


def test_the_profile_changes_while_running():
    transmitter = postofdm.burst_transmitter(gap=10, constellation="16qam")
    receiver = postofdm.burst_receiver()
    receiver.collect_packets()
    flowgraph = gr.top_block()
    flowgraph.connect(transmitter, receiver)
    flowgraph.start()
    try:
        for name in profiles.names():
            with pytest.raises(ValueError, match="no-such"):
                receiver.set_profile("no-such")
            transmitter.set_profile(name)
            receiver.set_profile(name)
            start = transmitter.nitems_written(0)
            transmitter.send(name.encode())
            packet = receiver.receive(timeout=30)
            assert (packet.data, packet.constellation) == (name.encode(), "16qam")
            assert packet.start_sample == pytest.approx(start, abs=20)
    finally:
        transmitter.finish()
        flowgraph.wait()
    assert receiver.statistics().packets == len(profiles.names())


@pytest.mark.parametrize("profile", ["fbmc", "ftn"])
def test_threads_give_the_same_packets_in_the_same_order(profile):
    rng = np.random.default_rng(5)
    packets = payloads(rng, rng.integers(1, 1500, 30))
    parts = bursts(profile, [*packets[:9], bytes(1500), *packets[9:]])
    parts[9] = parts[9][:4000]
    samples = with_noise(rng, joined(parts), 20)
    receiver, cells = postofdm.burst_receiver(profile, threads=3), blocks.vector_sink_c()
    received = run(receiver, blocks.vector_source_c(samples), cells=cells)
    assert [data for _, data in received] == packets
    assert (receiver.statistics().crc_failures, len(cells.tags())) == (1, 31)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_lone_packet_comes_out_while_the_stream_stays_open(threads):
    transmitter, receiver = postofdm.burst_transmitter(), postofdm.burst_receiver(threads=threads)
    receiver.collect_packets()
    flowgraph = gr.top_block()
    flowgraph.connect(transmitter, receiver)
    flowgraph.start()
    try:
        for data in (b"first", bytes(8192), b"third"):
            transmitter.send(data)
            assert receiver.receive(timeout=20).data == data
    finally:
        flowgraph.stop()
        flowgraph.wait()


def test_the_counts_print_as_such_and_a_missing_call_is_named():
    receiver = postofdm.burst_receiver()
    assert repr(receiver.statistics()).startswith("receiver_statistics(samples=0, detections=0, ")
    with pytest.raises(ValueError, match=r"needs collect_packets\(\)"):
        receiver.receive(0)


def test_pdus_and_packets_tell_the_interference_that_they_met():
    rng = np.random.default_rng(9)
    (burst,) = bursts("fbmc", [rng.bytes(1000)])
    samples = with_noise(rng, burst + tone(len(burst), 1e6 / 7.68e6, 5), 25)
    samples[5000] = 20
    samples[9000:] *= 2
    receiver = postofdm.burst_receiver("fbmc")
    receiver.collect_packets()
    ((meta, _),) = run(receiver, blocks.vector_source_c(samples))
    packet = receiver.receive(0)
    assert meta == {name: getattr(packet, name) for name in meta}
    assert (meta["tones"], meta["pulses"]) == (1, 1)
    assert meta["tone_hz"] == pytest.approx(1e6, abs=100)
    assert meta["tone_db"] == pytest.approx(5, abs=0.3)
    assert meta["gain_step_db"] == pytest.approx(6, abs=0.3)


@pytest.mark.parametrize("is_awaited", [False, True])
def test_a_lock_is_not_the_end_but_a_stop_is(is_awaited):
    transmitter, receiver = postofdm.burst_transmitter("ofdm"), postofdm.burst_receiver("ofdm")
    receiver.collect_packets()
    flowgraph, received = gr.top_block(), []
    flowgraph.connect(transmitter, receiver)

    def read():
        while not receiver.ended():
            if packet := receiver.receive(0.001):
                received.append(packet.data)

    flowgraph.start()
    with ThreadPoolExecutor(2) as threads:
        reader = threads.submit(read)
        if is_awaited:
            threads.submit(flowgraph.wait)
        try:
            for count in range(1, 6):
                flowgraph.lock()
                time.sleep(0.02)
                assert is_awaited or not receiver.ended()
                flowgraph.unlock()
                post(transmitter, [pdu(b"again")])
                while len(received) < count and not reader.done():
                    time.sleep(0.002)
        finally:
            flowgraph.stop()
            if not is_awaited:
                flowgraph.wait()
    assert received == [b"again"] * 5
    assert receiver.ended()


def test_the_end_of_the_stream_is_known_at_once():
    receiver = postofdm.burst_receiver("ofdm")
    receiver.collect_packets()
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.vector_source_c(np.zeros(100)), receiver)
    flowgraph.start()
    assert receiver.receive(4) is None
    assert receiver.ended()
    flowgraph.wait()


def test_two_receivers_can_share_a_format():
    link, flowgraph, rng = (
        profiles.load("fbmc").burst_format(),
        gr.top_block(),
        np.random.default_rng(10),
    )
    sent = [payloads(rng, [300] * 200) for _ in range(2)]
    receivers = [link_blocks.burst_receiver(link, 7.68e6) for _ in sent]
    for receiver, packets in zip(receivers, sent, strict=True):
        receiver.collect_packets()
        flowgraph.connect(blocks.vector_source_c(joined(bursts("fbmc", packets))), receiver)
    flowgraph.run()
    for receiver, packets in zip(receivers, sent, strict=True):
        assert receiver.statistics().packets == len(packets)
        assert [receiver.receive(0).data for _ in packets] == packets
