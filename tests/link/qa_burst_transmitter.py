# SPDX-License-Identifier: GPL-3.0-or-later
"""burst_transmitter in flowgraphs, against its kernel."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import profiles
from link_helpers import bursts, joined, payloads, pdu, post


def run(transmitter, messages, chunk=100_000):
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(transmitter, sink)
    post(transmitter, [*messages, pmt.PMT_EOF])
    flowgraph.run(chunk)
    return sink


@pytest.mark.parametrize(("gap", "chunk"), [(0, 100_000), (37, 61)])
@pytest.mark.parametrize("profile", profiles.names())
def test_each_pdu_becomes_a_tagged_burst(profile, gap, chunk):
    packets = payloads(np.random.default_rng(1), [1, 300, 20])
    sink = run(postofdm.burst_transmitter(profile, gap), map(pdu, packets), chunk)
    expected = bursts(profile, packets)
    assert np.array_equal(sink.data(), joined(expected, gap))
    lengths = [len(burst) + gap for burst in expected]
    assert [(str(tag.key), tag.offset, pmt.to_long(tag.value)) for tag in sink.tags()] == [
        ("burst_len", sum(lengths[:index]), length) for index, length in enumerate(lengths)
    ]


def test_malformed_messages_are_dropped_and_counted():
    floats = pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(1, [1.0]))
    malformed = [pmt.PMT_NIL, pmt.intern("text"), floats, pdu(b""), pdu(bytes(8193))]
    transmitter = postofdm.burst_transmitter()
    sink = run(transmitter, [*malformed, pdu(b"good")])
    assert np.array_equal(sink.data(), bursts("fbmc", [b"good"])[0])
    assert transmitter.rejected() == len(malformed)


def test_the_setter_changes_constellation_and_code():
    transmitter = postofdm.burst_transmitter("ofdm", constellation="bpsk")
    transmitter.set_payload("64qam", "3/4")
    changes = {"payload.constellation": "64qam", "payload.code_rate": "3/4"}
    (expected,) = bursts(profiles.load("ofdm").replace(changes), [bytes(999)])
    assert np.array_equal(run(transmitter, [pdu(bytes(999))]).data(), expected)
    with pytest.raises(ValueError, match="constellation is '8psk', but must be one of bpsk"):
        transmitter.set_payload("8psk")


def test_a_mode_that_the_link_lacks_is_refused_and_changes_nothing():
    transmitter = postofdm.burst_transmitter(constellation="16nuc")
    with pytest.raises(ValueError, match="unless the code is LDPC"):
        transmitter.set_profile("ftn")
    with pytest.raises(ValueError, match="own"):
        transmitter.set_payload("own")
    (expected,) = bursts(profiles.load("fbmc").replace({"payload.constellation": "16nuc"}), [b"x"])
    assert np.array_equal(run(transmitter, [pdu(b"x")]).data(), expected)


@pytest.mark.parametrize("data", [b"abc", bytearray(b"abc"), [97, 98, 99], np.uint8([97, 98, 99])])
def test_send_takes_bytes_in_any_form(data):
    transmitter = postofdm.burst_transmitter()
    for wrong in ("abc", [256], b""):
        with pytest.raises(ValueError, match="but must be"):
            transmitter.send(wrong)
    assert transmitter.send(data)
    assert np.array_equal(run(transmitter, []).data(), bursts("fbmc", [b"abc"])[0])


def test_the_peak_limit_is_the_profiles_unless_the_block_has_its_own():
    def sent_with(limit, name="fbmc"):
        profile = profiles.load(name).replace({"max_papr_db": limit})
        return profile.transmitter().transmit(bytes(99), profile.mode)

    def sent_by(transmitter):
        return run(transmitter, [pdu(bytes(99))]).data()

    transmitter = postofdm.burst_transmitter({"base": "fbmc", "max_papr_db": 6}, max_papr_db=5)
    assert np.array_equal(sent_by(transmitter), sent_with(5))
    with pytest.raises(ValueError, match="max_papr_db is 1, but must be from 3 to 20"):
        transmitter.set_max_papr_db(1)
    transmitter.set_max_papr_db(None)
    assert np.array_equal(sent_by(transmitter), sent_with(6))
    transmitter.set_profile("ofdm")
    assert np.array_equal(sent_by(transmitter), sent_with("none", "ofdm"))


def test_a_full_queue_drops_counts_and_logs_once(capfd):
    packets = payloads(np.random.default_rng(1), [936] * 10)
    transmitter = postofdm.burst_transmitter(queue_bytes=4 * (936 + 64))
    for rounds in (1, 2):
        sink = run(transmitter, map(pdu, packets))
        assert np.array_equal(sink.data(), joined(bursts("fbmc", packets[:4])))
        assert transmitter.overflows() == transmitter.rejected() == 6 * rounds
    assert "".join(capfd.readouterr()).count("is full") == 1


def test_a_connected_block_fills_no_queue_while_the_transmitter_is_stopped():
    transmitter, source = postofdm.burst_transmitter(), blocks.message_strobe(pmt.PMT_NIL, 1000)
    source, port = source.to_basic_block(), pmt.intern("strobe")
    source.message_port_sub(port, pmt.cons(pmt.intern(transmitter.alias()), pmt.intern("pdus")))
    message = pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(8128, 1))
    for _ in range(3000):
        source.message_port_pub(port, message)
    assert transmitter.overflows() == 3000 - 2**24 // (8128 + 64)
    assert transmitter.to_basic_block().nmsgs(pmt.intern("pdus")) <= 1
