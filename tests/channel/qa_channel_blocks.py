# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel blocks in flowgraphs, against their kernels.

They are channel_model, fading_channel, awgn_channel, iid_rayleigh_channel, carrier_offset,
clock_offset, phase_noise, iq_imbalance, dc_offset, quantiser, rapp_amplifier, tone_interferer,
impulse_noise, gain_steps and measured_channel.
"""

import numpy as np
import pytest
from channel_signals import white
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import kernel
from gnuradio.postofdm.channels import by_name
from radio_helpers import flowing, wait_until
from stream_runs import new_tag, run_block, tag_places

# Name, arguments, and other values for the arguments that have setters.
SAMPLE_BLOCKS = [
    ("awgn_channel", {"noise_var": 0.1, "seed": 3}, {"noise_var": 2}),
    ("iid_rayleigh_channel", {"erasures": 0.2, "seed": 3}, {"erasures": 0}),
    ("carrier_offset", {"frequency": 0.01, "phase": 1}, {"frequency": -0.2}),
    ("phase_noise", {"linewidth": 1e-4, "seed": 3}, {"linewidth": 0}),
    ("iq_imbalance", {"gain_db": 1, "phase_deg": 4}, {"gain_db": 0, "phase_deg": 0}),
    ("dc_offset", {"offset": 1j}, {"offset": 0}),
    ("quantiser", {"bits": 5, "full_scale": 2}, {"bits": 9, "full_scale": 1}),
    ("rapp_amplifier", {"saturation": 1, "smoothness": 3}, {"saturation": 9, "smoothness": 1}),
    (
        "tone_interferer",
        {"frequencies": [0.1, 0.2], "powers": [1, 2], "seed": 3, "bandwidth": 0.01, "drift": 1e-6},
        {"frequencies": [0, 0], "powers": [0, 0], "bandwidth": 0, "drift": 0},
    ),
    ("impulse_noise", {"power": 2, "length": 30, "interval": 200, "seed": 3}, {"power": 0}),
    ("measured_channel", {"taps": [[1, 2j], [3, 4]], "interval": 500, "seed": 3}, {}),
    ("gain_steps", {"step_db": 6, "interval": 200, "seed": 3}, {"step_db": 0}),
    (
        "fading_channel",
        {"delays": [0, 3], "powers": [1, 1], "doppler": 1e-3, "seed": 3},
        {"doppler": 0},
    ),
]


@pytest.mark.parametrize("chunk", [7, 4096])
@pytest.mark.parametrize(("name", "arguments", "others"), SAMPLE_BLOCKS)
def test_a_block_equals_its_kernel_after_its_setters(name, arguments, others, chunk):
    block = getattr(postofdm, name)(**arguments | others)
    for key in others:
        getattr(block, f"set_{key}")(arguments[key])
        with pytest.raises((ValueError, TypeError)):
            getattr(block, f"set_{key}")(np.nan)
    samples = white(3000)
    (sink,) = run_block(block, [samples], "c", chunk, tagged=[0, 2999])
    assert np.array_equal(sink.data(), getattr(kernel, name)(**arguments).apply(samples))
    assert tag_places(sink) == [(0, 0), (2999, 2999)]


def test_iid_rayleigh_hands_out_its_gains():
    samples = white(3000)
    faded, gains = run_block(postofdm.iid_rayleigh_channel(0.15, 1), [samples], "cc", 100)
    np.testing.assert_allclose(faded.data(), samples * gains.data(), atol=1e-5)


def test_quantiser_counts_clipped_samples():
    block = postofdm.quantiser(8)
    run_block(block, [np.array([0, 2, 0.5, -3j])], "c")
    assert block.clipped() == 2


@pytest.mark.parametrize(
    ("count", "chunk"), [(1, 4096), (14, 1), (15, 7), (300, 1), (20_000, 4096)]
)
@pytest.mark.parametrize(("tx", "rx"), [(1, 1), (2, 3)])
def test_fading_removes_its_latency_and_flushes(count, chunk, tx, rx):
    arguments = {"delays": [0.3, 4], "powers": [1, 1], "doppler": 1e-3, "seed": 2}
    arguments |= {"tx_antennas": tx, "rx_antennas": rx}
    samples = white(tx * count).reshape(tx, count)
    sinks = run_block(
        postofdm.fading_channel(**arguments), samples, "c" * rx, chunk, tagged=[count - 1]
    )
    wanted = kernel.fading_channel(**arguments).apply(np.pad(samples, [(0, 0), (0, 15)]))
    assert np.array_equal([sink.data() for sink in sinks], wanted[:, 15:])
    assert [tag_places(sink) for sink in sinks] == [[(count - 1, count - 1)]] * rx


@pytest.mark.parametrize(("count", "chunk"), [(5, 4096), (600, 1), (3000, 7), (30_000, 4096)])
@pytest.mark.parametrize("ppm", [-9001, 0, 9001])
def test_clock_offset_flushes_and_moves_tags(count, chunk, ppm):
    samples, tagged = white(count), [0, 1, count // 2, count - 2]
    block, clock = postofdm.clock_offset(1), kernel.clock_offset(ppm)
    block.set_ppm(ppm)
    (sink,) = run_block(block, [samples], "c", chunk, tagged=tagged)
    assert np.array_equal(sink.data(), np.concatenate([clock.apply(samples), clock.flush()]))
    assert tag_places(sink) == [(n, np.ceil(n / (1 + ppm * 1e-6))) for n in tagged]


def test_a_flowgraph_run_twice_is_flushed_twice():
    tag = new_tag(90, "n", 90)
    source, sink = blocks.vector_source_c([1] * 100, tags=[tag]), blocks.vector_sink_c()
    path = [postofdm.fading_channel([0.5], [1], 0), postofdm.clock_offset(0)]
    flowgraph = gr.top_block()
    flowgraph.connect(source, *path, sink)
    flowgraph.run()
    first = sink.data()
    source.rewind()
    sink.reset()
    flowgraph.run()
    assert len(first) == 100
    assert sink.data()[20:] == first[20:]
    assert [place for _, place in tag_places(sink)] == [90]


FAULTY = {"amplifier_backoff_db": 5, "clock_offset_ppm": -300, "carrier_offset": 1e4}
FAULTY |= {"phase_noise": 30, "iq_phase_deg": 2, "dc_offset_db": -5, "adc_bits": 9}
FAULTY |= {"carrier_leak_db": -9, "gain_step_db": 4, "gain_step_rate": 9e3, "tone_db": [0, -5]}
FAULTY |= {"impulse_db": 3, "impulse_rate": 9e3}


@pytest.mark.parametrize("chunk", [7, 4096])
@pytest.mark.parametrize("name", ["awgn", "etu", "iid-rayleigh"])
def test_channel_model_equals_the_chain(name, chunk):
    channel, samples = by_name(name, **FAULTY), white(4000)
    (sink,) = run_block(postofdm.channel_model(channel, 7.68e6, 1, 15, 6), [samples], "c", chunk)
    assert np.array_equal(sink.data(), channel.chain(7.68e6, 1, 15).run(samples, 6))


def test_an_empty_channel_model_passes_samples_through():
    samples = white(100)
    assert np.array_equal(
        run_block(postofdm.channel_model("awgn", 1e6), [samples], "c")[0].data(), samples
    )


def test_channel_model_updates_all_or_nothing():
    block = postofdm.channel_model("eva", 7.68e6, 1, snr_db=0, carrier_offset=0)
    block.update(snr_db=20, doppler=900, carrier_offset=5e3)
    for change in ({"adc_bits": 8}, {"name": "etu"}, {"seed": 1}, {"doppler": -1}):
        with pytest.raises(ValueError, match=next(iter(change))):
            block.update(snr_db=3, **change)
    samples = white(2000)
    wanted = by_name("eva", doppler=900, carrier_offset=5e3).chain(7.68e6, 1, 20).run(samples, 0)
    assert np.array_equal(run_block(block, [samples], "c")[0].data(), wanted)


def test_channel_model_updates_its_interference():
    block = postofdm.channel_model("awgn", 7.68e6, 1, tone_db=0, tone_frequency=0, impulse_db=0)
    wanted = {"tone_db": 7, "tone_frequency": 1e5, "tone_drift": 1e6, "impulse_db": 9}
    block.update(**wanted)
    for change in ({"tone_frequency": [1, 2]}, {"impulse_rate": 9}):
        with pytest.raises(ValueError, match=next(iter(change))):
            block.update(tone_db=3, **change)
    samples = white(20_000)
    chain = by_name("awgn", **wanted).chain(7.68e6, 1)
    assert np.array_equal(run_block(block, [samples], "c")[0].data(), chain.run(samples, 0))


def test_setters_and_wild_samples_leave_a_running_channel_alive():
    block = postofdm.channel_model("etu", 7.68e6, 1, 10, **FAULTY)
    source = blocks.vector_source_c([np.nan, np.inf, 1e38, *white(500).tolist()], repeat=True)
    sink = blocks.null_sink(gr.sizeof_gr_complex)
    with flowing([source, block, sink]):
        for step in range(40):
            block.update(doppler=step**3, clock_offset_ppm=100 * step, snr_db=step)
        seen = sink.nitems_read(0)
        wait_until(lambda: sink.nitems_read(0) >= seen + 200_000)
