# SPDX-License-Identifier: GPL-3.0-or-later
"""Our codes in gr-fec's stock blocks."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fec, gr, postofdm
from gnuradio.postofdm import kernel
from grc_helpers import generate
from radio_helpers import flowing, wait_until
from stream_runs import output

CODES = [(name, 1000) for name in kernel.payload_mode.code_rate_names()]
CODES += [("rsc-1,15/13", 501), ("dvbt2-16200-2/3", None), ("atsc3-64800-10/15", None)]


def coded(code, frame_bits, bits):
    encoder = fec.extended_encoder(postofdm.fec_encoder(code, frame_bits), None, "11")
    return output(encoder, bits, "b", 10**6)


@pytest.mark.parametrize("llr", [False, True])
@pytest.mark.parametrize(("code", "frame_bits"), CODES)
def test_bits_pass_the_extended_blocks_through_noise(code, frame_bits, llr):
    rng, decoder = np.random.default_rng(1), postofdm.fec_decoder(code, frame_bits, llr)
    bits = rng.integers(2, size=3 * fec.get_decoder_output_size(decoder), dtype=np.uint8)
    signs = 2.0 * coded(code, frame_bits, bits) - 1
    deviation = 0.45 if len(bits) > 0.6 * len(signs) else 0.5
    deviation = 0.4 if code in ("3/4", "2/3", "rsc-1,15/13", "ldpc-13/15") else deviation
    noisy = signs + deviation * rng.standard_normal(len(signs))
    assert np.any(noisy * signs < 0)
    scale = 2 / deviation**2 if llr else 1e-3
    found = output(fec.extended_decoder(decoder, None), scale * noisy, "b", 10**6)
    assert np.array_equal(found, bits)


def test_the_codewords_are_the_kernels():
    bits = np.random.default_rng(2).integers(2, size=10800, dtype=np.uint8)
    for name, frame_bits, code in [
        ("3/4", 10800, kernel.convolutional_code("3/4")),
        ("rsc-1,5/7", 10800, kernel.rsc_code("1,5/7")),
        ("dvbt2-16200-2/3", None, kernel.ldpc_code("dvbt2", 16200, "2/3")),
    ]:
        assert np.array_equal(coded(name, frame_bits, bits), code.encode(bits))


def test_the_stock_curve_generator_finds_the_ldpc_waterfall():
    levels, count = [-3.5, 0.0], 10 * 8640 // 8
    ends = (
        [make("ldpc-8/15", 8640) for _ in levels]
        for make in (postofdm.fec_encoder, postofdm.fec_decoder)
    )
    curve = fec.bercurve_generator(*ends, levels, threading="none")
    sinks = [blocks.vector_sink_b() for _ in range(4)]
    with flowing(*(((curve, port), sink) for port, sink in enumerate(sinks))):
        wait_until(lambda: min(sink.nitems_read(0) for sink in sinks) >= count)
    below, sent, above, sent_too = (np.array(sink.data()[:count]) for sink in sinks)
    assert np.mean(below != sent) > 0.3
    assert np.array_equal(above, sent_too)


@pytest.mark.parametrize(
    ("code", "sizes"),
    [("1/2", [800, 13, 100]), ("rsc-1,15/13,17/13", [800, 11]), ("ldpc-7/15", [800, 800])],
)
def test_packets_pass_the_asynchronous_blocks(code, sizes):
    encoder = fec.async_encoder(postofdm.fec_encoder(code, 800))
    decoder = fec.async_decoder(postofdm.fec_decoder(code, 800))
    flowgraph, stores = gr.top_block(), [blocks.message_debug(), blocks.message_debug()]
    flowgraph.msg_connect(encoder, "out", stores[0], "store")
    flowgraph.msg_connect(decoder, "out", stores[1], "store")
    flowgraph.start()

    def through(block, store, values):
        count = store.num_messages()
        block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(values)))
        wait_until(lambda: store.num_messages() > count)
        return pmt.to_python(pmt.cdr(store.get_message(count)))

    for size in sizes:
        bits = np.random.default_rng(size).integers(2, size=size, dtype=np.uint8)
        signs = 2 * through(encoder, stores[0], bits).astype(np.float32) - 1
        assert np.array_equal(through(decoder, stores[1], signs), bits)
    flowgraph.stop()
    flowgraph.wait()


@pytest.mark.parametrize("ndim", [0, 1, 2])
@pytest.mark.parametrize("end", ["encoder", "decoder"])
def test_a_grc_definition_makes_one_or_lists_of_them(end, ndim, tmp_path):
    fields = {"id": "made", "code": "ldpc-5/15", "frame_bits": "504", "ndim": str(ndim)}
    variables = [(f"variable_postofdm_fec_{end}_def", fields | {"dim1": "3", "dim2": "2"})]
    folder = tmp_path / f"{end}{ndim}"
    folder.mkdir()
    made = np.array(generate("blocks_copy", folder, variables)[0].graph().made)
    assert made.shape == (3, 2)[:ndim] and len(set(map(id, made.flat))) == made.size
    size = fec.get_encoder_input_size if end == "encoder" else fec.get_decoder_output_size
    assert size(made.flat[0]) == 504


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["5/6"], "one of 1/2"),
        (["1/2", 0], "frame_bits is 0"),
        (["dvbt2-16200-2/3", 2048], "has 10800"),
        (["dvbt3-16200-2/3"], "standard"),
        ([0.5], "a name"),
    ],
)
def test_a_wrong_code_is_named(arguments, message):
    with pytest.raises(postofdm.InputError, match=message):
        postofdm.fec_decoder(*arguments)
