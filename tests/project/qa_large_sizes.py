# SPDX-License-Identifier: GPL-3.0-or-later
"""The largest symbols, pulses, delays and ratios, with no buffer tuning."""

import numpy as np
import pytest
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import profiles, pulses
from stream_runs import output, run_block
from waveform_models import error_db, random_cells

LARGEST = 131072
SHAPES = {
    "ofdm": lambda: (LARGEST, 9216),
    "short": lambda: ("npr1", LARGEST),
    "long": lambda: (pulses.rrc(LARGEST, overlap=32), LARGEST),
    "unpacked": lambda: ("phydyas", LARGEST, 1.0),
    "designed": lambda: (pulses.cf2n(LARGEST, LARGEST * 33 // 32),),
    "ufofdm": lambda: (LARGEST, 64, range(-780, 780), pulses.dolph_chebyshev(1025)),
}


@pytest.mark.parametrize(
    ("sender", "listener", "shape", "options"),
    [
        ("ofdm_modulator", "ofdm_demodulator", "ofdm", {}),
        ("ofdm_alamouti_modulator", "ofdm_alamouti_receiver", "ofdm", {"antennas": 1}),
        ("oqam_modulator", "polyphase_receiver", "long", {}),
        ("oqam_modulator", "fs_receiver", "short", {}),
        ("oqam_modulator", "os_receiver", "short", {"upsampling": 4}),
        ("oqam_modulator", "sliding_osb_receiver", "short", {}),
        ("osb_modulator", "osb_receiver", "short", {}),
        ("alamouti_modulator", "alamouti_receiver", "short", {"antennas": 1}),
        ("ftn_modulator", "ftn_matched_filter", "unpacked", {}),
        ("pulse_shaped_modulator", "pulse_shaped_demodulator", "designed", {}),
        ("ufofdm_modulator", "ufofdm_demodulator", "ufofdm", {}),
    ],
)
def test_cells_come_back_and_again_after_a_restart(sender, listener, shape, options):
    arguments, used = SHAPES[shape](), {} if shape == "ufofdm" else {"carriers": 60_000}
    modulator = getattr(postofdm, sender)(*arguments, **used)
    receiver = getattr(postofdm, listener)(*arguments, **used, **options)
    cells = random_cells(np.random.default_rng(1), 200_000)
    source, air, sink = blocks.vector_source_c(cells), blocks.add_cc(), blocks.vector_sink_c()
    flowgraph = gr.top_block()
    flowgraph.connect(source, modulator, air, receiver, sink)
    if "alamouti" in sender:
        flowgraph.connect((modulator, 1), (air, 1))
    for _ in range(2):
        source.rewind()
        sink.reset()
        flowgraph.run()
        assert error_db(np.array(sink.data()[: len(cells)]), cells) < -40


def test_each_of_two_users_gets_its_cells():
    cells = random_cells(np.random.default_rng(2), 3 * 30_000)
    samples = output(postofdm.oqam_modulator("npr1", LARGEST, "1..30000"), cells, "c")
    receiver = postofdm.multiuser_receiver("npr1", LARGEST, ["-30000..-9", "1..30000"], [0, 0])
    silent, heard = run_block(receiver, [samples], "cc")
    assert np.abs(silent.data()).max() < 0.01 and error_db(np.array(heard.data()), cells) < -40


def test_a_packet_crosses_the_link():
    profile = profiles.from_dict({"fft_size": LARGEST, "waveform": {"name": "oqam"}})
    transmitter, receiver = postofdm.burst_transmitter(profile), postofdm.burst_receiver(profile)
    receiver.collect_packets()
    transmitter.send(b"large")
    transmitter.finish()
    flowgraph = gr.top_block()
    flowgraph.connect(transmitter, blocks.multiply_const_cc(1), receiver)
    flowgraph.run()
    assert receiver.receive(0).data == b"large"


def test_an_echo_comes_later_than_a_buffer_is_long():
    pulse = np.zeros(100_001, complex)
    pulse[0] = 1
    heard = output(postofdm.fading_channel([0, 100_000], [1, 1], 0), pulse, "c")
    assert np.flatnonzero(heard).tolist() == [0, 100_000]


@pytest.mark.parametrize(("rates", "count"), [((1, 1000), 200), ((1000, 1), 200_000)])
def test_the_largest_ratios_keep_a_constant(rates, count):
    found = output(postofdm.resampler(*rates), np.ones(count, complex), "c")
    assert len(found) == pytest.approx(count * rates[1] / rates[0], abs=1)
    assert found[len(found) // 2] == pytest.approx(1, abs=1e-3)
