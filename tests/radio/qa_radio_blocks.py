# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulated radio behind the real gr-soapy blocks, and radio_sink and radio_source on it."""

import gc
import time

import link_helpers as air
import numpy as np
import pytest
from gnuradio import analog, blocks, gr, postofdm, soapy
from gnuradio.postofdm import profiles
from radio_helpers import PATIENT, flowing, stock, wait_until

RATE = 7.68e6
CLEAN = f"{PATIENT},snr=300,ppm=0"


def heard(sink, source, signal, count):
    """The first `count` samples from `source`, while `signal` goes into `sink`."""
    kept = blocks.vector_sink_c()
    with flowing([signal, sink], [source, blocks.head(gr.sizeof_gr_complex, count), kept]):
        wait_until(lambda: kept.nitems_read(0) == count)
    return np.array(kept.data(), np.complex64)


def through(device, samples, count, set_up=lambda sink, source: None):
    sink, source = stock(soapy.sink, device), stock(soapy.source, device)
    set_up(sink, source)
    return heard(sink, source, blocks.vector_source_c(list(samples)), count)


@pytest.fixture(autouse=True)
def fresh_devices():
    gc.collect()


def test_samples_leave_in_whole_buffers_of_12_bit_codes():
    sent = np.linspace(-1.5, 1.5, 2500) * (1 - 0.5j)
    found = through(f"{CLEAN},buffer=1000", sent, 3000).view(np.float32)
    codes = np.clip(np.rint(sent.astype(np.complex64).view(np.float32) * 2048), -2048, 2047)
    assert np.array_equal(found[:4000] * 2048, codes[:4000])
    assert not found[4000:].any()


def test_gain_noise_and_tuning_error_are_as_set():
    def set_up(sink, source):
        sink.set_gain(0, 36), source.set_gain(0, 20)
        sink.set_frequency(0, 1e9 + 5e3), source.set_frequency(0, 1e9)

    found = through(f"{PATIENT},ppm=10,snr=10", [0.2] * 40960, 40000, set_up)[100:]
    tone = np.exp(2j * np.pi * 15e3 / RATE * np.arange(len(found)))
    amplitude = np.vdot(tone, found) / len(found)
    assert abs(amplitude) == pytest.approx(0.2 * 10 ** (-4 / 20), rel=0.01)
    assert np.var(found - amplitude * tone) == pytest.approx(0.004 / 10, rel=0.05)


def test_a_receiver_tuned_elsewhere_hears_nothing():
    assert not through(CLEAN, [0.5] * 16384, 16384, lambda _, rx: rx.set_frequency(0, 2e9)).any()


def test_the_paths_are_in_seconds():
    echo = f"delays=0;{8 / RATE!r},powers=0.64;0.36,k_factors=1e12;1e12"
    found = np.abs(through(f"{CLEAN},{echo}", [1 / 2] + [0] * 8191, 64))
    first = np.argmax(found)
    assert found[[first, first + 8]] == pytest.approx([0.4, 0.3], abs=0.002)


def test_the_clock_paces_a_radio_and_a_late_reader_overflows():
    source = stock(soapy.source, "driver=postofdm_sim,air=pacing-test,queue=0.02")
    source.set_sample_rate(0, 1e6)
    sink, start = blocks.null_sink(gr.sizeof_gr_complex), time.monotonic()
    with flowing([source, blocks.throttle(gr.sizeof_gr_complex, 3e5), sink]):
        wait_until(lambda: source.read_sensor("overflows") > 0)
    with flowing([source, sink := blocks.null_sink(gr.sizeof_gr_complex)]):
        wait_until(lambda: sink.nitems_read(0) > 300_000)
    assert time.monotonic() - start > 0.3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("snrr=3", "snrr, but must be one of .*snr"),
        ("snr=high", "snr is high"),
        ("buffer=1", "buffer is 1"),
        ("ppm=", "ppm"),
        ("tone_db=1;2,tone_frequency=1;2;3", "tone_db"),
        ("gain_step_db=-1", "gain_step_db is -1"),
        ("realtime=maybe", "realtime is maybe"),
        ("air=../x", "air is ../x"),
        ("delays=0;1e-6,powers=1", "number of powers"),
        ("channel=evaa", "did you mean 'eva'"),
    ],
)
def test_a_wrong_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        postofdm.radio_source(f"driver=postofdm_sim,{arguments}", 915e6, RATE)


def test_a_lone_packet_arrives_from_50_fresh_starts():
    for start in range(50):
        device = f"{PATIENT},seed={start},buffer={1000 + 1291 * start}"
        transmitter, receiver = postofdm.burst_transmitter(), postofdm.burst_receiver()
        receiver.collect_packets()
        sink, source = (
            make(device, 915e6, RATE) for make in (postofdm.radio_sink, postofdm.radio_source)
        )
        with flowing([transmitter, sink], [source, receiver]):
            transmitter.send(b"alone")
            assert receiver.receive(30).data == b"alone"


def test_without_the_padder_a_lone_packet_stays_in_the_radio():
    device, (burst,) = f"{PATIENT},buffer=65536", air.bursts("fbmc", [b"alone"])
    assert air.received_data("fbmc", through(device, burst, 200_000)) == []


@pytest.mark.parametrize("name", profiles.names())
def test_at_default_gain_bursts_have_their_documented_level(name):
    (burst,) = air.bursts(name, [np.random.default_rng(1).bytes(4000)])
    sink, source = (
        postofdm.radio_sink(CLEAN, 915e6, RATE),
        postofdm.radio_source(CLEAN, 915e6, RATE),
    )
    transmitter = postofdm.burst_transmitter(name)
    transmitter.send(np.random.default_rng(1).bytes(4000))
    receiver = postofdm.burst_receiver(name)
    receiver.collect_packets()
    with flowing([transmitter, sink], [source, receiver]):
        assert receiver.receive(30).level_db == pytest.approx(20 * np.log10(0.2), abs=0.3)
    assert np.abs(burst.view(np.float32)).max() < 1
    assert source.clipping() == 0


def test_an_overflow_on_demand_is_counted_and_a_retuning_is_not():
    source = postofdm.radio_source(PATIENT, 915e6, RATE)
    control = stock(soapy.source, PATIENT)
    with flowing([source, blocks.null_sink(gr.sizeof_gr_complex)]):
        wait_until(source.samples)
        source.set_frequency(916e6)
        before = source.samples()
        wait_until(lambda: source.samples() > before + 100_000)
        assert source.overflows() == 0
        control.write_setting("overflow", True)
        wait_until(source.overflows)
    assert (source.overflows(), control.read_sensor("overflows")) == (1, 1)


def test_clipping_is_counted():
    sink = postofdm.radio_sink(CLEAN, 915e6, RATE)
    source = postofdm.radio_source(CLEAN, 915e6, RATE, gain=50)
    signal = analog.sig_source_c(RATE, analog.GR_CONST_WAVE, 0, 0.5)
    found = heard(sink, source, signal, 300_000)
    assert found.real.max() == 2047 / 2048
    assert source.clipping() > 0
