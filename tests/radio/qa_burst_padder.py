# SPDX-License-Identifier: GPL-3.0-or-later
"""burst_padder in flowgraphs."""

import time

import numpy as np
import pytest
from gnuradio import blocks, gr, postofdm
from radio_helpers import flowing, wait_until
from stream_runs import new_tag


@pytest.mark.parametrize("chunk", [1, 7, 4096])
def test_bursts_stay_whole_between_lead_and_tail(chunk):
    lengths = [300, 1, 2000, 77]
    starts = np.cumsum([0, *lengths[:-1]]).tolist()
    values = np.arange(1, sum(lengths) + 1)
    tags = [new_tag(start, "burst_len", n) for start, n in zip(starts, lengths, strict=True)]
    source = blocks.vector_source_c(values.tolist(), tags=tags)
    # The throttle starves the padder in mid-burst.
    slow = blocks.throttle(gr.sizeof_gr_complex, 1e5)
    pace, sink = blocks.throttle(gr.sizeof_gr_complex, 1e6), blocks.vector_sink_c()
    padder = postofdm.burst_padder(lead=50, tail=500)
    flowgraph = gr.top_block()
    slow.set_max_noutput_items(chunk)
    flowgraph.connect(source, slow, padder, pace, sink)
    flowgraph.run()
    stream = np.array(sink.data())
    assert np.array_equal(stream[stream != 0], values)
    assert not stream[:50].any() and not stream[-500:].any()
    assert padder.ended() and padder.samples() == len(stream)
    for tag, start, length in zip(sink.tags(), starts, lengths, strict=True):
        assert np.array_equal(stream[tag.offset :][:length], values[start:][:length])


@pytest.mark.parametrize("length", [10**6, -5, "many"])
def test_a_wrong_length_does_not_keep_the_stream_from_ending(length):
    sink, flowgraph = blocks.vector_sink_c(), gr.top_block()
    source = blocks.vector_source_c([1] * 10, tags=[new_tag(0, "burst_len", length)])
    flowgraph.connect(source, postofdm.burst_padder(tail=3), sink)
    flowgraph.run()
    assert np.trim_zeros(sink.data(), "f")[:13] == [1] * 10 + [0] * 3


def test_a_burst_waits_only_for_one_buffer_however_long_the_silence_before():
    class Gate(gr.sync_block):
        """Takes samples up to `limit`, and notes where the first that is not zero is."""

        def __init__(self):
            super().__init__("gate", [np.complex64], None)
            self.limit, self.first = 10**6, None

        def work(self, inputs, outputs):
            taken = inputs[0][: self.limit - self.nitems_read(0)]
            if self.first is None and taken.any():
                self.first = self.nitems_read(0) + np.flatnonzero(taken)[0]
            return len(taken)

    transmitter, gate = postofdm.burst_transmitter(), Gate()
    with flowing([transmitter, postofdm.burst_padder(), gate]):
        wait_until(lambda: gate.nitems_read(0) == 10**6)
        transmitter.send(b"alone")
        wait_until(lambda: transmitter.nitems_written(0) > 0)
        gate.limit += 10**5
        wait_until(lambda: gate.first)
    assert 10**6 <= gate.first <= 10**6 + 8192 + 8


@pytest.mark.parametrize(
    "wrong", [{"lead": -1}, {"tail": -1}, {"length_tag": ""}, {"sample_rate": -1}]
)
def test_a_wrong_parameter_is_named(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        postofdm.burst_padder(**wrong)


def test_by_the_clock_the_tail_outlasts_a_queue_of_any_depth():
    """This sink takes everything at once, so its queue is as deep as the stream is long."""
    sink, flowgraph = blocks.null_sink(gr.sizeof_gr_complex), gr.top_block()
    padder = postofdm.burst_padder(tail=0, sample_rate=1e6)
    flowgraph.connect(blocks.vector_source_c([1] * 300_000), padder, sink)
    start = time.monotonic()
    flowgraph.run()
    assert padder.ended() and time.monotonic() - start > 0.3
