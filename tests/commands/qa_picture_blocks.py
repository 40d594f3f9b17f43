# SPDX-License-Identifier: GPL-3.0-or-later
"""picture_source and picture_sink, and the packets between them."""

import itertools
import struct
import time

import numpy as np
import pmt
import pytest
from gnuradio import gr, postofdm
from gnuradio.postofdm import demo
from gnuradio.postofdm.blocks.pictures.slideshow import Canvas, picture_packets

# With 44-byte packets each row is one packet.
PICTURE = np.random.default_rng(1).integers(1, 256, (8, 10, 3), np.uint8)
PACKETS = list(itertools.islice(picture_packets(PICTURE, 44), 40))


@pytest.mark.parametrize(
    ("lost", "black_rows"),
    [([], []), ([3], []), ([18, 19], [2, 3]), ([15, 16], [0]), (range(5, 22), range(6))],
)
def test_lost_packets_are_counted_and_black_until_the_next_pass(lost, black_rows):
    canvas = Canvas()
    for number in range(24):
        assert number in lost or canvas.paint(PACKETS[number])
    expected = PICTURE.copy()
    expected[list(black_rows)] = 0
    seen = canvas.reception()
    assert np.array_equal(seen.picture, expected)
    assert (seen.received, seen.lost) == (24 - len(lost), len(lost))
    assert seen.recent_loss == pytest.approx(len(lost) / 24)


def test_a_sender_that_starts_again_is_no_loss():
    canvas = Canvas()
    for packet in PACKETS + PACKETS:
        canvas.paint(packet)
    assert canvas.reception().lost == 0


def test_foreign_and_oversized_packets_are_ignored():
    canvas = Canvas()
    for mark, width, offset in [(b"P2", 10, 0), (b"P1", 65535, 0), (b"P1", 10, 239), (b"P1", 0, 0)]:
        assert not canvas.paint(struct.pack(">2sIHHI", mark, 0, width, 8, offset) + b"abc")
    assert not canvas.paint(b"P1")
    assert canvas.reception().picture is None


def test_a_picture_file_crosses_a_flowgraph_that_is_started_twice(tmp_path):
    (tmp_path / "own.png").write_bytes(demo.encode_png(PICTURE))
    source, sink = postofdm.picture_source(tmp_path / "own.png", 44, 1000), postofdm.picture_sink()
    flowgraph = gr.top_block()
    flowgraph.msg_connect(source, "pdus", sink, "pdus")
    for message in (pmt.PMT_NIL, pmt.cons(pmt.PMT_T, pmt.PMT_T)):
        wanted, deadline = sink.reception().received + 20, time.monotonic() + 30
        flowgraph.start()
        sink.to_basic_block()._post(pmt.intern("pdus"), message)
        while sink.reception().received < wanted and time.monotonic() < deadline:
            time.sleep(0.01)
        flowgraph.stop()
        flowgraph.wait()
        assert sink.reception().received >= wanted
    assert np.array_equal(sink.reception().picture, PICTURE)


def test_wrong_parameters_are_refused(tmp_path):
    (tmp_path / "text.png").write_text("no picture")
    with pytest.raises(ValueError, match=r"cannot read the picture .*text\.png"):
        postofdm.picture_source(tmp_path / "text.png")
    with pytest.raises(ValueError, match="packet_bytes is 14"):
        postofdm.picture_source(packet_bytes=14)
    with pytest.raises(ValueError, match="packet_rate is 0"):
        postofdm.picture_source(packet_rate=0)
