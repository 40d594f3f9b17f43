# SPDX-License-Identifier: GPL-3.0-or-later
"""The OSB and Alamouti blocks in flowgraphs, against their kernels."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import kernel, pulses
from stream_runs import run_block, tag_places
from waveform_models import as_real_symbols, error_db, random_cells

SIZE = 64
CARRIERS = [5, -3, 0, 20, -31, 6]
NPR1 = pulses.npr1(SIZE)
MODULATORS = {
    "osb_modulator": ((NPR1, SIZE, 7), {}),
    "alamouti_modulator": ((NPR1, SIZE, 3, np.ones((2, SIZE))), {}),
    "ofdm_alamouti_modulator": ((SIZE, 9), {"carriers": CARRIERS}),
}
RECEIVERS = [
    ("osb_receiver", (NPR1, SIZE, 7), {"degree": 1}, {}),
    ("osb_receiver", (NPR1, SIZE, 4), {}, {}),
    ("alamouti_receiver", (NPR1, SIZE, 3), {"antennas": 2}, {}),
    ("alamouti_receiver", (NPR1, SIZE, 7), {"antennas": 1, "equaliser": "constant"}, {}),
    ("ofdm_alamouti_receiver", (SIZE, 9), {"antennas": 2}, {"carriers": CARRIERS}),
]


def as_cells(values):
    values = np.pad(values[:, CARRIERS], ((0, len(values) % 2), (0, 0)))
    return (values[::2] + 1j * values[1::2]).ravel()


@pytest.mark.parametrize("chunk", [1, 4096])
@pytest.mark.parametrize("name", MODULATORS)
def test_a_modulator_pads_its_last_frame(name, chunk):
    arguments, own = MODULATORS[name]
    modulator = getattr(kernel, name)(*arguments, **own)
    block = getattr(postofdm, name)(*arguments, carriers=CARRIERS)
    cells = random_cells(np.random.default_rng(1), 105 * len(CARRIERS) - 2)
    late = 21 * len(CARRIERS)
    sinks = run_block(block, [cells], "c" * modulator.antennas, chunk, tagged=[0, late])
    grid = np.zeros((105, SIZE), complex)
    grid[:, CARRIERS] = np.pad(cells, (0, 2)).reshape(105, -1)
    expected = np.atleast_2d(modulator.modulate(as_real_symbols(grid)))
    assert np.array_equal([sink.data() for sink in sinks], expected)
    start = 42 // modulator.frame_symbols * modulator.frame_length
    assert all(tag_places(sink) == [(0, 0), (late, start)] for sink in sinks)


@pytest.mark.parametrize("chunk", [1, 4096])
@pytest.mark.parametrize(("name", "arguments", "options", "own"), RECEIVERS)
def test_a_receiver_gives_every_whole_frame(name, arguments, options, own, chunk):
    receiver = getattr(kernel, name)(*arguments, **options, **own)
    block = getattr(postofdm, name)(*arguments, **options, carriers=CARRIERS)
    rng = np.random.default_rng(2)
    samples = random_cells(rng, receiver.antennas, 61 * receiver.frame_length + 9)
    paths = () if name == "osb_receiver" else (receiver.antennas, 2)
    response = 2 + random_cells(rng, *paths, receiver.response_size) / 3
    block.set_response(response)
    late = 2 * receiver.frame_length + 1
    (sink,) = run_block(block, samples, "c", chunk, tagged=[late])
    assert error_db(sink.data(), as_cells(receiver.demodulate(samples, response))) < -110
    assert tag_places(sink) == [(late, receiver.frame_symbols * len(CARRIERS))]


def test_tags_give_each_symbol_its_own_channel():
    receiver, rng = kernel.osb_receiver(NPR1, SIZE), np.random.default_rng(3)
    samples = random_cells(rng, 4 * receiver.frame_length)
    response = (2 + random_cells(rng, 28, receiver.response_size) / 3).astype(np.complex64)
    tags = [
        gr.python_to_tag([int(time), pmt.intern("channel"), pmt.to_pmt(row), pmt.PMT_F])
        for time, row in zip(receiver.response_times(4), response, strict=True)
    ]
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    source = blocks.vector_source_c(samples.tolist(), tags=tags)
    flowgraph.connect(source, postofdm.osb_receiver("npr1", SIZE, carriers=CARRIERS), sink)
    flowgraph.run()
    assert error_db(sink.data(), as_cells(receiver.demodulate(samples, response))) < -110


def test_large_frames_need_no_buffer_tuning():
    cells = random_cells(np.random.default_rng(4), 14 * 2400)
    modulator = postofdm.alamouti_modulator("npr1", 4096, carriers=2400)
    receiver = postofdm.alamouti_receiver("npr1", 4096, antennas=1, carriers=2400)
    flowgraph, adder, sink = gr.top_block(), blocks.add_cc(), blocks.vector_sink_c()
    flowgraph.connect(blocks.vector_source_c(cells.tolist()), modulator, adder, receiver, sink)
    flowgraph.connect((modulator, 1), (adder, 1))
    flowgraph.run()
    assert error_db(sink.data(), cells) < -44
