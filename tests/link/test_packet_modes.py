# SPDX-License-Identifier: GPL-3.0-or-later
"""The mode belongs to the packet, and so do its tags and its measurements."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, postofdm
from link_helpers import bursts, joined, payloads, pdu, post, receive, with_noise


def with_keys(data, **keys):
    return pmt.cons(pmt.to_pmt(keys), pmt.cdr(pdu(data)))


def sent_by(transmitter):
    transmitter.finish()
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(transmitter, sink)
    flowgraph.run()
    return sink


def modes(sink):
    found = receive("fbmc", np.array(sink.data()))
    return [f"{burst.mode.constellation} {burst.mode.code_rate}" for burst in found]


def test_a_pdus_mode_holds_for_it_alone():
    transmitter = postofdm.burst_transmitter("fbmc", constellation="16qam")
    own = [{"constellation": "64nuc", "code_rate": "ldpc-9/15"}, {}, {"code_rate": "3/4"}]
    wrong = [{"constellation": "17qam"}, {"code_rate": 0.5}, {"constellation": "own"}]
    post(transmitter, [with_keys(b"x", **keys) for keys in (*own, *wrong, {"constellation": ""})])
    assert modes(sent_by(transmitter)) == ["64nuc ldpc-9/15", "16qam 1/2", "16qam 3/4", "16qam 1/2"]
    assert transmitter.rejected() == len(wrong)


def test_send_takes_a_mode_too():
    transmitter = postofdm.burst_transmitter("fbmc")
    transmitter.send(b"x", "bpsk"), transmitter.send(b"x", code_rate="2/3"), transmitter.send(b"x")
    with pytest.raises(ValueError, match="code_rate is '1/9'"):
        transmitter.send(b"x", code_rate="1/9")
    assert modes(sent_by(transmitter)) == ["bpsk 1/2", "qpsk 2/3", "qpsk 1/2"]


@pytest.mark.parametrize("way", ["send", "post"])
def test_set_payload_leaves_queued_packets_alone(way):
    transmitter = postofdm.burst_transmitter("fbmc")
    for constellation in ("64qam", "bpsk"):
        for _ in range(10):
            transmitter.send(b"x") if way == "send" else post(transmitter, [pdu(b"x")])
        transmitter.set_payload(constellation)
    assert modes(sent_by(transmitter)) == ["qpsk 1/2"] * 10 + ["64qam 1/2"] * 10


def test_a_queued_packet_outlives_a_profile_that_lacks_its_mode():
    transmitter = postofdm.burst_transmitter({"base": "fbmc", "payload": {"points": [1, -1j]}})
    transmitter.send(b"x")
    transmitter.set_profile("fbmc")
    assert modes(sent_by(transmitter)) == ["qpsk 1/2"]


def test_a_pdus_other_keys_become_tags_on_its_burst():
    transmitter = postofdm.burst_transmitter("fbmc", gap=5)
    post(transmitter, [pdu(b"a"), with_keys(b"b", number=7, code_rate="2/3", burst_len=1)])
    sink = sent_by(transmitter)
    first = len(bursts("fbmc", [b"a"])[0]) + 5
    assert sorted((tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()) == [
        (0, "burst_len", first),
        (first, "burst_len", len(sink.data()) - first),
        (first, "number", 7),
    ]


@pytest.mark.parametrize("failed", [False, True])
def test_failed_bursts_have_a_port_and_their_measurements(failed):
    rng = np.random.default_rng(1)
    packets = payloads(rng, [1000] * 2)
    weak, strong = bursts("fbmc", packets)
    samples = with_noise(rng, joined([weak / 10, strong]), 20.5)
    receiver, stores = postofdm.burst_receiver("fbmc"), [blocks.message_debug() for _ in range(2)]
    receiver.collect_packets(failed)
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.vector_source_c(samples), receiver)
    for port, store in zip(("pdus", "failed"), stores, strict=True):
        flowgraph.msg_connect(receiver, port, store, "store")
    flowgraph.run()
    assert [store.num_messages() for store in stores] == [1, 1]
    meta, guess = pmt.to_python(stores[1].get_message(0))
    assert meta["crc_ok"] is False and meta["snr_db"] == pytest.approx(0.5, abs=0.7)
    assert 0.5 < np.mean(guess == list(packets[0])) < 1
    kept = [packet.crc_ok for packet in iter(lambda: receiver.receive(0), None)]
    assert kept == [False] * failed + [True]
