# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib

import numpy as np
import pytest
from broadcast_models import ATSC3_MODES, ROOT, dvbt2_transmitter
from coding_models import noise, random_bits
from gnuradio import blocks, gr
from gnuradio.postofdm import constellations, kernel, sim

VECTORS = next((path for up in ROOT.parents for path in up.glob("shared/vectors/atsc3")), None)
# Of all that encode() gives for each length, as it was when it equalled the independent vectors.
DIGESTS = {16200: "e7ddacc1f354dafd7188ab3c31ef0030", 64800: "0fecb9483d352f157884f5b732bc46fe"}


@pytest.mark.skipif(VECTORS is None, reason="../shared/vectors/atsc3 is absent")
def test_all_120_modes_equal_an_independent_transmitter():
    vectors = {length: np.load(VECTORS / f"bicm_{length}.npz") for length in DIGESTS}
    alphabets = np.load(VECTORS / "constellations.npz")
    for length, points, rate in ATSC3_MODES:
        bits, codeword = (
            np.unpackbits(vectors[length][f"{key}_r{rate}"]) for key in ("info", "codeword")
        )
        labels, alphabet = (
            vectors[length][f"labels_m{points}_r{rate}"],
            alphabets[f"points_m{points}_r{rate}"],
        )
        codec = kernel.atsc3_bicm(length, points, rate)
        assert (kernel.ldpc_code("atsc3", length, f"{rate}/15").encode(bits) == codeword).all()
        label_bits = codeword[codec.interleaver].reshape(len(labels), -1)
        assert (label_bits @ 2 ** np.arange(label_bits.shape[1])[::-1] == labels).all()
        assert abs(constellations.atsc3(points, rate) - alphabet).max() < 1e-6
        assert abs(codec.encode(bits) - alphabet[labels]).max() < 1e-6


@pytest.mark.parametrize("length", DIGESTS)
def test_every_mode_keeps_its_digest_and_decodes_under_noise(length):
    digest = hashlib.sha256()
    # Bits that no version of numpy can change.
    source = np.unpackbits(np.frombuffer(hashlib.shake_128(b"bits").digest(8100), np.uint8))
    for _, points, rate in (mode for mode in ATSC3_MODES if mode[0] == length):
        codec = kernel.atsc3_bicm(length, points, rate)
        bits = source[: length * rate // 15]
        cells = codec.encode(bits)
        for values in (cells, codec.points):
            digest.update(np.round(1e4 * values.view(np.float32)).astype("<i2").tobytes())
        digest.update(codec.interleaver.astype("<u2").tobytes())
        # 3.5 dB above Shannon's limit.
        noise_var = 10**-0.35 / (points ** (rate / 15) - 1)
        frame = codec.decode_soft(cells + noise(len(cells), noise_var), noise_var)
        assert frame.success and (frame.bits == bits).all(), (points, rate)
        assert abs(np.mean(abs(codec.points) ** 2) - 1) < 1e-3
    assert digest.hexdigest()[:32] == DIGESTS[length]


@pytest.mark.parametrize("length", [16200, 64800])
@pytest.mark.parametrize("points", [4, 16, 64, 256])
def test_dvbt2_cells_equal_those_of_gr_dtv(length, points):
    for index, rate in enumerate(kernel.ldpc_code.rates("dvbt2", length)):
        rotated = index != 1
        codec = kernel.dvbt2_bicm(length, points, rate, rotated)
        bits, sink, flowgraph = random_bits(codec.data_bits), blocks.vector_sink_c(), gr.top_block()
        stock = dvbt2_transmitter(length, points, rate, rotated)
        flowgraph.connect(blocks.vector_source_b(bits.tolist()), *stock, sink)
        flowgraph.run()
        np.testing.assert_allclose(codec.encode(bits), sink.data(), atol=1e-6)


@pytest.mark.parametrize("snr_db", [25, 40, 80])
@pytest.mark.parametrize(
    ("points", "method"),
    [(256, "log-map"), (256, "max-log"), (256, "scasr"), (256, "scasr-exact"), (1024, "lut")],
)
def test_every_demapper_feeds_the_decoder_far_above_the_threshold(points, method, snr_db):
    codec, noise_var = kernel.atsc3_bicm(64800, points, 5, method), 10 ** (-snr_db / 10)
    bits, gain = random_bits(codec.data_bits), noise(codec.cells, 1, seed=1)
    cells = gain * codec.encode(bits) + noise(codec.cells, noise_var)
    assert (codec.decode(cells, noise_var, gain) == bits).all()


def test_rotation_and_then_iteration_rescue_a_frame_with_erasures():
    def succeeds(snr_db, **settings):
        codec, noise_var = kernel.dvbt2_bicm(64800, 16, "4/5", **settings), 10 ** (-snr_db / 10)
        gain = kernel.iid_rayleigh_channel(0.15, 1).gains(codec.cells)
        cells = gain * codec.encode(random_bits(codec.data_bits)) + noise(codec.cells, noise_var)
        return codec.decode_soft(cells, noise_var, gain).success

    assert not succeeds(20, rotated=False)
    assert succeeds(20) and succeeds(20, method="sub-region")
    assert not succeeds(17.6)
    assert succeeds(17.6, feedback=1) and succeeds(17.6, feedback=3)


def test_own_points_take_the_place_of_the_standards():
    codec = kernel.atsc3_bicm(16200, 16, "10/15", constellation=3 * constellations.qam(16))
    bits = random_bits(codec.data_bits)
    np.testing.assert_allclose(codec.points, constellations.qam(16), atol=1e-6)
    assert (codec.decode(codec.encode(bits) + noise(4050, 0.1), 0.1) == bits).all()


def test_the_simulator_finds_the_waterfall(tmp_path):
    scenario = {
        "kind": "bicm",
        "length": 16200,
        "constellation": "256nuc",
        "code_rate": "ldpc-6/15",
        "method": "scasr",
        "channel": "iid-rayleigh",
        "sweep": {"esn0_db": [11, 14]},
        "stop": {"trials": 3},
    }
    results = sim.run(scenario, tmp_path, workers=1)
    assert list(results.curve("fer")[1]) == [1, 0]
    (point,) = results.select(esn0_db=14)
    assert 16 < point["distances"].value < 80 and point["iterations_run"].value < 25
    assert (tmp_path / "report.html").is_file()


def test_a_scenario_names_its_mode_as_a_profile_does(tmp_path):
    constellations.save(tmp_path / "square.csv", constellations.dvbt2(64))
    scenario = {
        "kind": "bicm",
        "length": 16200,
        "points": tmp_path / "square.csv",
        "code_rate": "6/15",
        "esn0_db": 8.5,
        "sweep": {"constellation": ["64nuc", "64-QAM", "own"]},
        "stop": {"trials": 2},
    }
    shaped, square, own = sim.run(scenario, workers=1).curve("iterations_run")[1]
    assert shaped < square == own


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"points": 16}, "points is 16, but must be a file or a list of points; constellation"),
        ({"constellation": "k.csv"}, "give points of your own as points"),
        ({"constellation": "own"}, "points is missing"),
        ({"rate": 10}, "did you mean 'code_rate'"),
        ({"code_rate": 10}, "code_rate is 10, but must be one of 2/15"),
        ({"standard": "dvbt2", "constellation": "16nuc"}, "one of qpsk, 16qam, 64qam, 256qam$"),
    ],
)
def test_a_scenarios_wrong_mode_is_named(keys, message):
    with pytest.raises(ValueError, match=message):
        sim.load({"kind": "bicm"} | keys)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kernel.atsc3_bicm(16200, 1024, 5), "points is 1024, but must be 4, 16, 64 or 256"),
        (lambda: kernel.atsc3_bicm(64800, 32, 5), "points is 32"),
        (lambda: kernel.atsc3_bicm(-1, 16, 5), "length is -1"),
        (lambda: kernel.atsc3_bicm(64800, 16, 2 / 3), "rate is 0.66.*in fifteenths"),
        (lambda: kernel.atsc3_bicm(64800, 16, 5, "lut"), "method is 'lut'"),
        (lambda: kernel.atsc3_bicm(64800, 16, 5, iterations=0), "iterations is 0"),
        (lambda: kernel.atsc3_bicm(64800, 16, 5, constellation=[1, -1]), "constellation is 2"),
        (lambda: kernel.atsc3_bicm(16200, 16, 5).decode([1j], 1), "cells is 1, but must be 4050"),
        (lambda: kernel.atsc3_bicm(16200, 16, 5).encode([2] * 5400), r"bits\[0\] is 2"),
        (lambda: kernel.dvbt2_bicm(64800, 1024, "1/2"), "points is 1024"),
        (lambda: constellations.atsc3(256, 14), "rate is 14"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
