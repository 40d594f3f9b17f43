# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver blocks in flowgraphs, against their kernels.

They are ofdm_demodulator, polyphase_receiver, fs_receiver, os_receiver and sliding_osb_receiver.
"""

import numpy as np
import pmt
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import kernel, pulses
from stream_runs import new_tag, run_block, tag_places
from waveform_models import error_db, random_cells

SIZE = 64
CARRIERS = [5, -3, 0, 20, -31, 6, 7]
NPR1, PHYDYAS = pulses.npr1(SIZE), pulses.phydyas(SIZE)
PAIRS = {
    "ofdm": lambda: (
        postofdm.ofdm_demodulator(SIZE, 9, CARRIERS),
        kernel.ofdm_demodulator(SIZE, 9),
    ),
    "polyphase": lambda: (
        postofdm.polyphase_receiver("phydyas", SIZE, CARRIERS),
        kernel.polyphase_receiver(PHYDYAS, SIZE),
    ),
    "fs": lambda: (
        postofdm.fs_receiver("npr1", SIZE, None, CARRIERS),
        kernel.fs_receiver(NPR1, SIZE, None),
    ),
    "sliding osb": lambda: (
        postofdm.sliding_osb_receiver("npr1", SIZE, 6, 3, 1, CARRIERS),
        kernel.sliding_osb_receiver(NPR1, SIZE, 6, 3, 1),
    ),
    "os": lambda: (
        postofdm.os_receiver(NPR1, SIZE, 4, 5, CARRIERS),
        kernel.os_receiver(NPR1, SIZE, 4, 5),
    ),
}


@pytest.fixture(params=PAIRS)
def pair(request):
    return PAIRS[request.param]()


@pytest.fixture
def samples():
    return random_cells(np.random.default_rng(1), 20_000).astype(np.complex64)


def expected(receiver, samples, response=None, noise_var=0):
    return receiver.demodulate_rows(samples, None, response, noise_var)[0][:, CARRIERS]


def some_response(block):
    return (2 + random_cells(np.random.default_rng(2), block.response_size()) / 3).astype("c8")


def as_rows(sink):
    return np.reshape(sink.data(), (-1, len(CARRIERS)))


@pytest.mark.parametrize("chunk", [1, 4096])
def test_every_whole_row_comes_out(pair, samples, chunk):
    block, receiver = pair
    late = 3 * receiver.row_hop - 1
    (sink,) = run_block(block, [samples], "c", chunk, tagged=[0, late])
    assert error_db(as_rows(sink), expected(receiver, samples)) < -120
    assert tag_places(sink) == [(0, 0), (late, 2 * len(CARRIERS))]


def test_the_setters_give_the_channel(pair, samples):
    block, receiver = pair
    block.set_response(some_response(block))
    block.set_noise_var(30)
    (sink,) = run_block(block, [samples], "c")
    assert error_db(as_rows(sink), expected(receiver, samples, some_response(block), 30)) < -120
    with pytest.raises(ValueError, match="the length of response is 3"):
        block.set_response([1, 2, 3])


def test_the_port_gives_the_channel_and_survives_nonsense(pair, samples):
    block, receiver = pair
    response = some_response(block)
    estimate = pmt.cons(pmt.to_pmt({"noise_var": 30.0}), pmt.to_pmt(response))
    nonsense = [pmt.PMT_T, pmt.to_pmt(response[:3]), pmt.to_pmt(response * np.complex64("nan"))]
    for message in [estimate, *nonsense]:
        block.to_basic_block()._post(pmt.intern("channel"), message)
    (sink,) = run_block(block, [samples], "c")
    assert error_db(as_rows(sink), expected(receiver, samples, response, 30)) < -120


def test_a_tag_gives_the_channel_from_its_row_on(pair, samples):
    block, receiver = pair
    response = some_response(block)
    row = 5 * receiver.row_group
    tag = new_tag(row * receiver.row_hop + 2, "channel", response)
    (sink,) = run_block(block, [samples], "c", tags=[tag])
    assert error_db(as_rows(sink)[:row], expected(receiver, samples)[:row]) < -120
    assert error_db(as_rows(sink)[row:], expected(receiver, samples, response)[row:]) < -120


@pytest.mark.parametrize("name", ["fs", "os", "osb", "sliding_osb", "alamouti"])
def test_the_default_delta_warns_only_if_it_spoils_the_pulse(name, recwarn):
    make = getattr(postofdm, f"{name}_receiver")
    make("npr1", 64), make("phydyas", 64), make("iota", 64, delta=None)
    assert not recwarn.list
    with pytest.warns(UserWarning, match="delta is 3.*this pulse needs"):
        make("iota", 64)
