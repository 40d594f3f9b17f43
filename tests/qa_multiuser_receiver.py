# SPDX-License-Identifier: GPL-3.0-or-later
"""The multi-user receiver in a flowgraph with its users' modulators."""

import numpy as np
import pytest
from gnuradio import blocks, gr, postofdm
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


def test_lists_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match="have 2, 1 and 2 entries"):
        postofdm.multiuser_receiver("npr1", SIZE, ["1..4", "8..9"], [0])
