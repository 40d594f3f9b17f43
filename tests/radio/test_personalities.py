# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated radio's personalities, behind the stock blocks, are as unkind as the drivers."""

import numpy as np
import pytest
from gnuradio import blocks, gr, soapy
from radio_helpers import PATIENT, flowing, new_air, stock, wait_until

CLEAN = f"{PATIENT},snr=300,ppm=0"
RATE = 2e6
# The queue and the buffer, outwards.
QUEUES = {
    "hackrf": (2_490_368, 131_072),
    "lime": (4_194_304, 2040),
    "lime,txBufferLength=10000": (10_000, 2040),
    "b200": (16 * 2040, 2040),
    "b200,num_send_frames=100": (100 * 2040, 2040),
    "bladerf": (32 * 4096, 4096),
}


def tuned(make, device, rate=RATE):
    block = stock(make, device)
    block.set_sample_rate(0, rate)
    return block


def radiated(like, samples, set_up=lambda sink: None, receiver=""):
    """All that is not silence on the air, once a stock sink has taken `samples` and stopped."""
    device = f"{CLEAN},{new_air()}"
    sink, source = (
        tuned(soapy.sink, f"{device},like={like}"),
        tuned(soapy.source, device + receiver),
    )
    set_up(sink)
    kept = []

    class keeper(gr.sync_block):
        def work(self, inputs, outputs):
            kept.append(inputs[0][np.abs(inputs[0]) > 1e-2])
            return len(inputs[0])

    ear = keeper("keeper", [np.complex64], None)
    with flowing([source, ear]):
        wait_until(lambda: source.nitems_written(0))
        with flowing([samples, sink]) as sending:
            sending.wait()
        end = source.nitems_written(0) + 2**19
        wait_until(lambda: ear.nitems_read(0) > end)
    return np.concatenate(kept)


def repeated(values, count):
    whole = gr.hier_block2(
        "repeated", gr.io_signature(0, 0, 0), gr.io_signature(1, 1, gr.sizeof_gr_complex)
    )
    head = blocks.head(gr.sizeof_gr_complex, count)
    whole.connect(blocks.vector_source_c(values, True), head, whole)
    return whole


@pytest.mark.parametrize("like", QUEUES)
def test_the_queue_is_always_full_and_is_dropped_at_the_end(like):
    queue, buffer = QUEUES[like]
    count = queue + 3 * buffer + 77
    assert len(radiated(like, repeated([0.5], count))) == count // buffer * buffer - queue


@pytest.mark.parametrize(
    ("like", "expected"),
    [
        ("hackrf", [63 / 127, -63 / 127, -104 / 127]),
        ("bladerf", [0.5, -0.5, -0.8]),
        ("b200", [0.5, -0.5, 1]),
    ],
)
def test_a_driver_that_casts_cuts_towards_zero_and_wraps(like, expected):
    found = radiated(f"{like},buffer=300,queue=0", repeated([0.5, -0.5, 1.2], 3000))
    assert found[:3].real == pytest.approx(expected, abs=1e-3)


def test_an_rtl_sdr_gives_bytes_about_127_4():
    found = radiated("b200", repeated([0.3], 200_000), receiver=",like=rtlsdr")
    assert found[0] == pytest.approx((166 - 127.4) / 128 + 0.6j / 128)


def test_a_hackrf_switches_its_amplifiers_on_and_reads_back_a_gain_that_it_lacks():
    sink, source = (stock(make, f"{CLEAN},like=hackrf") for make in (soapy.sink, soapy.source))
    for block, last_without in ((sink, 23), (source, 51)):
        for gain, amplifier in ((last_without, 0), (last_without + 1, 14)):
            block.set_gain(0, gain)
            assert block.get_gain(0, "AMP") == amplifier
    source.set_gain(0, 58)
    assert (source.get_gain(0), source.get_gain(0, "LNA")) == (58, 30)


@pytest.mark.parametrize(
    ("like", "has", "lacks"),
    [
        ("hackrf", [1e6, 2e6, 20e6], [2.4e6, 7.68e6]),
        ("b200", [2e6, 16e6 / 6, 31250], [2.4e6, 7.68e6]),
        ("b200,master_clock_rate=30.72e6", [7.68e6], [2e6]),
        ("bladerf", [520834, 7.68e6], [5e5]),
        ("rtlsdr", [250e3, 2.4e6], [5e5, 7.68e6]),
    ],
)
def test_only_the_listed_rates_are_taken(like, has, lacks):
    for rate in has:
        assert tuned(soapy.source, f"{CLEAN},like={like}", rate).get_sample_rate(0) == rate
    for rate in lacks:
        with pytest.raises(ValueError, match="Unsupported sample rate"):
            tuned(soapy.source, f"{CLEAN},like={like}", rate)


@pytest.mark.parametrize("like", ["lime", "b200"])
def test_a_read_returns_only_when_the_request_is_full(like):
    """The scheduler asks for half the buffer, and then for the rest less one sample."""
    source = tuned(soapy.source, f"{CLEAN},like={like}")
    source.set_min_output_buffer(0, 2**20)
    offers = []

    class counter(gr.sync_block):
        def work(self, inputs, outputs):
            offers.append(len(inputs[0]))
            return 0

    ear = counter("counter", [np.complex64], None)
    with flowing([source, ear]):
        wait_until(lambda: offers)
    assert offers[0] in (2**19, 2**20 - 1)
    assert source.read_sensor("largest_read") == 2**19


@pytest.mark.parametrize(("like", "is_told"), [("lime", False), ("b200", True), ("hackrf", True)])
def test_a_lime_never_tells_of_an_overflow(like, is_told):
    source = tuned(soapy.source, f"{CLEAN},like={like},overflow_every=0.1")
    kept = blocks.vector_sink_c()
    with flowing([source, blocks.head(gr.sizeof_gr_complex, 600_000), kept]) as flowgraph:
        flowgraph.wait()
    assert source.read_sensor("overflows") >= 2
    assert any(tag.offset > 0 for tag in kept.tags()) == is_told


def test_a_hackrf_that_transmits_gives_no_samples():
    device = f"{CLEAN},like=hackrf"
    sink, source = tuned(soapy.sink, device), tuned(soapy.source, device)
    size = gr.sizeof_gr_complex
    with flowing([blocks.null_source(size), sink]):
        wait_until(lambda: sink.nitems_read(0))
        with flowing([source, blocks.null_sink(size)]):
            wait_until(lambda: source.read_sensor("largest_read"))
            before = sink.nitems_read(0)
            wait_until(lambda: sink.nitems_read(0) > before + 10**7)
            assert source.nitems_written(0) == 0


def test_what_a_radio_lacks_is_refused():
    with pytest.raises(ValueError, match="Unsupported number of channels"):
        stock(soapy.sink, f"{CLEAN},like=rtlsdr")
    with pytest.raises(ValueError, match="like is pluto, but must be hackrf"):
        stock(soapy.source, f"{CLEAN},like=pluto")
    with pytest.raises(ValueError, match="does not support automatic DC"):
        stock(soapy.source, f"{CLEAN},like=bladerf").set_dc_offset_mode(0, True)
