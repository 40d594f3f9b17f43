# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that work on frames in flowgraphs, against their kernels.

They are osb_modulator, osb_receiver, alamouti_modulator, alamouti_receiver, ofdm_alamouti_modulator
and ofdm_alamouti_receiver.
"""

import numpy as np
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import kernel, pulses
from stream_runs import new_tag, run_block, tag_places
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
    times = receiver.response_times(4)
    tags = [new_tag(int(time), "channel", row) for time, row in zip(times, response, strict=True)]
    block = postofdm.osb_receiver("npr1", SIZE, carriers=CARRIERS)
    (sink,) = run_block(block, [samples], "c", tags=tags)
    assert error_db(sink.data(), as_cells(receiver.demodulate(samples, response))) < -110
