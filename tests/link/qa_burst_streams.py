# SPDX-License-Identifier: GPL-3.0-or-later
"""Bursts cross whole flowgraphs at once and in one piece, with default settings."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pdu, postofdm
from gnuradio.postofdm import profiles
from radio_helpers import flowing, wait_until
from stream_runs import new_tag

CHANNELS = {
    "eva": {"channel": "eva"},
    "etu": {"channel": "etu"},
    "slow-clock": {"channel": "etu", "clock_offset_ppm": -40, "carrier_offset": 900},
    "fast-clock": {"channel": "awgn", "clock_offset_ppm": 40},
}


@pytest.mark.parametrize("settings", CHANNELS.values(), ids=CHANNELS)
@pytest.mark.parametrize("name", profiles.names())
def test_a_lone_packet_arrives_before_the_next_is_sent(name, settings):
    rate = profiles.load(name).sample_rate
    transmitter, receiver = postofdm.burst_transmitter(name), postofdm.burst_receiver(name)
    channel = postofdm.channel_model(**settings, sample_rate=rate, signal_power=0.04, snr_db=40)
    receiver.collect_packets()
    with flowing([transmitter, channel, receiver]):
        for size in (1, 100, 1000, 37):
            transmitter.send(bytes(size))
            assert len(receiver.receive(timeout=30).data) == size


def test_a_flush_at_a_bursts_end_leaves_the_stream_as_it_was():
    def heard(tagged):
        samples = np.tile(np.pad(np.exp(1j * np.arange(900.0)), 50), 3)
        tags = [new_tag(1000 * n, "burst_len", 1000) for n in range(3 * tagged)]
        source = blocks.vector_source_c(samples, tags=tags)
        channel = postofdm.channel_model("eva", 7.68e6, clock_offset_ppm=500)
        flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
        flowgraph.connect(source, channel, sink)
        flowgraph.run()
        return sink.data()

    assert heard(True) == heard(False)


def tagged_lengths(transmitter, block, sizes):
    """Of the PDUs that GNU Radio's own block makes behind `block`."""
    packer = pdu.tagged_stream_to_pdu(gr.types.complex_t, "burst_len")
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.connect(transmitter, block, packer)
    flowgraph.msg_connect(packer, "pdus", store, "store")
    flowgraph.start()
    try:
        # The resampler keeps a burst's last samples until more come.
        for size in [*sizes, 1]:
            transmitter.send(bytes(size))
        wait_until(lambda: store.num_messages() >= len(sizes))
    finally:
        flowgraph.stop()
        flowgraph.wait()
    return [pmt.length(pmt.cdr(store.get_message(index))) for index in range(len(sizes))]


@pytest.mark.parametrize(
    ("make", "ratio"),
    [
        (lambda: postofdm.channel_model("eva", 7.68e6, 0.04, 20, tone_db=0), 1),
        (lambda: postofdm.channel_model("awgn", 7.68e6, clock_offset_ppm=-900), 1 / 0.9991),
        (lambda: postofdm.peak_reducer(6, 512), 1),
        (lambda: postofdm.resampler(7.68e6, 8e6), 8 / 7.68),
    ],
    ids=["channel_model", "clock_offset", "peak_reducer", "resampler"],
)
def test_a_stock_tagged_stream_block_gets_whole_bursts(make, ratio):
    sizes, profile = [8192, 1, 3000], profiles.load("fbmc")
    lengths = tagged_lengths(postofdm.burst_transmitter(profile), make(), sizes)
    assert lengths == pytest.approx([ratio * profile.burst_samples(n) for n in sizes], abs=1)


def test_a_stock_tagged_stream_block_gets_a_long_packets_cells():
    profile = profiles.load("ofdm").replace({"payload.constellation": "bpsk"})
    transmitter = postofdm.burst_transmitter(profile)
    lengths = tagged_lengths(transmitter, postofdm.burst_receiver(profile), [8192])
    assert lengths == [profile.mode.cells(8192)]
