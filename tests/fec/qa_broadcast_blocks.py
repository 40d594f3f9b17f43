# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of ATSC 3.0 and DVB-T2 in flowgraphs, against their kernels and gr-dtv.

They are atsc3_encoder, atsc3_decoder, dvbt2_encoder, dvbt2_decoder, ldpc_encoder, ldpc_decoder and
rotated_demapper.
"""

import broadcast_models
import numpy as np
import pmt
import pytest
from coding_models import noise, random_bits
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import constellations, kernel
from stream_runs import run_block


def tags(sink, key):
    return [(t.offset, pmt.to_python(t.value)) for t in sink.tags() if pmt.to_python(t.key) == key]


@pytest.mark.parametrize(
    ("mode", "settings"),
    [
        ((64800, 16, "4/5", True), {"noise_var": 0.05, "feedback": 1}),
        ((64800, 256, "3/5", True), {"noise_var": 0.015, "method": "sub-region"}),
        ((16200, 64, "2/3", True), {"noise_var": 0.03, "method": "max-log"}),
        ((16200, 4, "1/3", False), {"noise_var": 1.0}),
    ],
)
def test_cells_from_gr_dtv_decode_to_the_bits_sent(mode, settings):
    size = kernel.dvbt2_bicm(*mode).data_bits
    bits, sink, flowgraph = random_bits(3 * size), blocks.vector_sink_b(), gr.top_block()
    flowgraph.connect(
        blocks.vector_source_b(bits.tolist()),
        *broadcast_models.dvbt2_transmitter(*mode),
        postofdm.awgn_channel(settings["noise_var"], 1),
        postofdm.dvbt2_decoder(*mode, **settings),
        sink,
    )
    flowgraph.run()
    assert sink.data() == bits.tolist()
    assert tags(sink, "ldpc_success") == [(0, True), (size, True), (2 * size, True)]
    assert all(iterations > 1 for _, iterations in tags(sink, "ldpc_iterations"))


@pytest.mark.parametrize("chunk", [37, 100_000])
@pytest.mark.parametrize(
    ("block", "codec", "mode"),
    [
        (postofdm.atsc3_encoder, kernel.atsc3_bicm, (16200, 64, 4)),
        (postofdm.dvbt2_encoder, kernel.dvbt2_bicm, (16200, 16, "1/2")),
        (postofdm.ldpc_encoder, kernel.ldpc_code, ("atsc3", 16200, "7/15")),
    ],
)
def test_an_encoder_equals_its_kernel_and_fills_the_last_frame(block, codec, mode, chunk):
    model = codec(*mode)
    bits = random_bits(model.data_bits + 10)
    frames = np.pad(bits, (0, model.data_bits - 10)).reshape(2, -1)
    expected = np.concatenate([model.encode(frame) for frame in frames])
    kind = expected.dtype.kind.replace("u", "b")
    (sink,) = run_block(block(*mode), [bits], kind, chunk, tagged=[len(bits) - 1])
    assert sink.data() == expected.tolist()
    assert tags(sink, "n") == [(len(expected) // 2, len(bits) - 1)]


@pytest.mark.parametrize("chunk", [53, 100_000])
@pytest.mark.parametrize("ports", [1, 2, 3])
def test_the_atsc3_decoder_uses_its_inputs_and_erases_a_missing_end(ports, chunk):
    codec = kernel.atsc3_bicm(16200, 256, 6)
    bits, count = random_bits(3 * codec.data_bits), 3 * codec.cells
    sent = np.concatenate([codec.encode(frame) for frame in bits.reshape(3, -1)])
    variances = np.where((np.arange(count) % 10 == 0) & (ports > 1), 50, 0.01)
    gains = noise(count, 1, seed=1) if ports == 3 else np.ones(count)
    cells = gains * sent + np.sqrt(variances) * noise(count, 1)
    cells[codec.cells : 2 * codec.cells] = np.nan
    block = postofdm.atsc3_decoder(16200, 256, 6, method="scasr")
    block.set_noise_var(0.01)
    inputs = [values[:-100] for values in (cells, variances, gains)[:ports]]
    (sink,) = run_block(block, inputs, "b", chunk)
    assert (np.reshape(sink.data(), (3, -1))[::2] == bits.reshape(3, -1)[::2]).all()
    assert [success for _, success in tags(sink, "ldpc_success")] == [True, False, True]


@pytest.mark.parametrize("soft", [False, True])
def test_the_ldpc_decoder_equals_its_kernel_with_default_buffers(soft):
    name = "atsc3", 64800, "10/15"
    code = kernel.ldpc_code(*name)
    llr = (4.0 * (2.0 * code.encode(random_bits(43200)) - 1) + noise(64800, 16).real).astype("f")
    frame = code.decode_soft(llr)
    (sink,) = run_block(postofdm.ldpc_decoder(*name, soft=soft), [np.tile(llr, 2)], "bf"[soft])
    expected = (frame.llr if soft else frame.bits).tolist()
    assert sink.data() == 2 * expected
    assert tags(sink, "ldpc_iterations") == [(n * len(expected), frame.iterations) for n in (0, 1)]


def test_the_rotated_demapper_wraps_around_in_each_frame():
    points, y, gain = constellations.dvbt2(16, True), noise(200, 1), noise(200, 1, seed=1)
    block = postofdm.rotated_demapper(points, 50)
    (sink,) = run_block(block, [y, np.full(200, 0.2), gain], "f", chunk=7)
    frames = zip(y.reshape(4, -1), gain.reshape(4, -1), strict=True)
    expected = [broadcast_models.delayed_llr(points, cells, 0.2, gains) for cells, gains in frames]
    np.testing.assert_allclose(sink.data(), np.ravel(expected), rtol=1e-4, atol=1e-4)
    with pytest.raises(ValueError, match="noise_var is 0"):
        block.set_noise_var(0)
