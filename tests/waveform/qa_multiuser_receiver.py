# SPDX-License-Identifier: GPL-3.0-or-later
"""multiuser_receiver in a flowgraph with its users' modulators."""

import numpy as np
import pytest
from gnuradio import blocks, gr, postofdm
from stream_runs import run_block, tag_places
from waveform_models import error_db, random_cells

SIZE = 128


def test_each_output_gives_its_users_cells_from_the_first():
    carriers, delays, offsets = ["-40..-11", "-6..9"], [50, 1000], [0, 0.1 / SIZE]
    receiver = postofdm.multiuser_receiver("npr1", SIZE, carriers, delays, offsets)
    receiver.set_response(np.repeat([1, 2j], receiver.response_size() // 2))
    flowgraph, adder, rng = gr.top_block(), blocks.add_cc(), np.random.default_rng(1)
    sent = [random_cells(rng, 60 * 30), random_cells(rng, 60 * 16)]
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_c()]
    for user, gain in enumerate([1, 2j]):
        flowgraph.connect(
            blocks.vector_source_c(sent[user].tolist()),
            postofdm.oqam_modulator("npr1", SIZE, carriers[user]),
            blocks.delay(gr.sizeof_gr_complex, delays[user]),
            postofdm.carrier_offset(offsets[user]),
            blocks.multiply_const_cc(gain),
            (adder, user),
        )
        flowgraph.connect((receiver, user), sinks[user])
    flowgraph.connect(adder, receiver)
    flowgraph.run()
    for cells, sink in zip(sent, sinks, strict=True):
        count = len(cells) * 3 // 4
        assert error_db(np.array(sink.data()[:count]), cells[:count]) < -42


def test_every_whole_row_comes_out_and_a_tag_moves_to_its_row_on_the_first_output():
    receiver = postofdm.multiuser_receiver("npr1", SIZE, ["1..30", "40..55"], [2 * SIZE, 0])
    samples = random_cells(np.random.default_rng(2), 50 * SIZE + SIZE // 2)
    late, early = run_block(receiver, [samples], "cc", tagged=[9 * SIZE + 1])
    assert (len(late.data()), len(early.data())) == (48 * 30, 50 * 16)
    assert (tag_places(late), tag_places(early)) == ([(9 * SIZE + 1, 7 * 30)], [])


def test_lists_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match=r"delays is \[0\], but must be a number for each of 2"):
        postofdm.multiuser_receiver("npr1", SIZE, ["1..4", "8..9"], [0])
