# SPDX-License-Identifier: GPL-3.0-or-later
"""Functions and measured impulse responses as channels, and objects in a scenario."""

from pathlib import Path

import numpy as np
import pytest
from channel_signals import error_db, in_pieces, tones, white
from command_helpers import DATA
from gnuradio import postofdm
from gnuradio.postofdm import kernel, profiles, pulses, sim
from gnuradio.postofdm.channels import Channel, ImpulseResponse, by_name
from matplotlib import pyplot
from scipy.io import savemat
from stream_runs import new_tag, run_block

RATE = 7.68e6
TAPS = np.array([0.8, 0, 0.36j, -0.48])
SNAPSHOTS = white(40).reshape(10, 4)

pytestmark = pytest.mark.usefixtures("no_plugins", "in_a_new_folder")


def points(trials=5, **keys):
    scenario = {"profiles": ["ofdm"], "stop": {"trials": trials}, **keys}
    return sim.run(scenario, workers=1).points


def test_the_measured_kernel_follows_its_equation():
    samples, interval, start = white(9000), 300.5, 700
    times = (start + np.arange(len(samples))) / interval
    places = 9 - abs(times % 18 - 9)
    gains = np.array([np.interp(places, range(10), tap) for tap in SNAPSHOTS.T])
    wanted = sum(gain * np.pad(samples, (k, 0))[: len(samples)] for k, gain in enumerate(gains))
    channel = kernel.measured_channel(SNAPSHOTS, interval, start=start)
    found = channel.apply(samples)
    assert error_db(found, wanted) < -120
    assert error_db(channel.taps_at(np.arange(len(samples))), gains.T) < -120
    channel.reset(5)
    assert np.array_equal(in_pieces(channel.apply, samples), found)


def test_each_draw_starts_anywhere_in_the_measurement():
    ramp = np.arange(11.0)[:, None]
    starts = [kernel.measured_channel(ramp, 50, seed).taps_at([0]).real for seed in range(1000)]
    assert np.quantile(starts, [0, 0.25, 0.5, 1]) == pytest.approx([0, 2.5, 5, 10], abs=0.5)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("h.npy", lambda name: np.save(name, 3 * TAPS)),
        ("h.mat", lambda name: savemat(name, {"h": TAPS[:, None], "fs": RATE})),
        ("h.txt", lambda name: np.savetxt(name, TAPS)),
        ("h.csv", lambda name: np.savetxt(name, np.c_[TAPS.real, TAPS.imag], delimiter=",")),
        ("h.csv", lambda name: Path(name).write_text("0.8, 0, 0.36i, -0.48\n")),
        ("h.csv", lambda name: Path(name).write_text("imag;real\n0;0.8\n0;0\n0.36;0\n0;-0.48\n")),
    ],
)
def test_a_file_gives_its_taps_at_unit_power(name, write):
    write(name)
    channel, samples = Channel.from_dict({"impulse_response": name}), white(100)
    assert error_db(channel.chain(RATE).run(samples, 0), np.convolve(samples, TAPS)[:100]) < -120
    assert Channel.from_dict(channel.to_dict()) == channel


def test_taps_between_samples_are_interpolated():
    Path("h.csv").write_text("delay_ns, re, im\n0, 0.6, 0\n1250, 0, 0.8\n")
    times = np.arange(400.0) - 16
    wanted = 0.6 * tones(times) + 0.8j * tones(times - 2.5)
    for settings in (
        {"impulse_response": "h.csv"},
        {"impulse_response": [0.6, 0.8j], "tap_rate": 8e5},
    ):
        found = Channel.from_dict(settings).chain(2e6).run(tones(times + 16), 0)
        gain = np.vdot(wanted[50:], found[50:]) / np.vdot(wanted[50:], wanted[50:])
        assert gain == pytest.approx(1, abs=0.03)
        assert error_db(found[50:], gain * wanted[50:]) < -65


def test_snapshots_keep_their_rate_in_seconds():
    savemat("h.mat", {"h": SNAPSHOTS})
    chain = by_name("h.mat", snapshot_rate=1000, start="2ms").chain(1e6)
    scale = np.sqrt(np.mean(np.sum(abs(SNAPSHOTS) ** 2, axis=1)))
    wanted = np.fft.fft(SNAPSHOTS[[2, 5]] / scale, 16)
    assert error_db(chain.frequency_response([0, 3000], 16), wanted) < -120


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"impulse_response": SNAPSHOTS}, "snapshot_rate is missing"),
        ({"impulse_response": TAPS, "snapshot_rate": 5}, "a single snapshot"),
        ({"impulse_response": TAPS, "doppler": 5}, "doppler does not apply"),
        ({"impulse_response": TAPS, "name": "eva"}, "one of measured"),
        ({"impulse_response": TAPS, "tap_rate": 1}, "too long"),
        ({"impulse_response": np.zeros(3000)}, "not all zeros"),
        ({"impulse_response": np.ones((2, 2, 2))}, r"\[snapshots, taps\]"),
        ({"impulse_response": [[1] * 3000, [1]]}, "an array of taps"),
        ({"impulse_response": "two.mat"}, "must hold just one"),
        ({"impulse_response": "junk.mat"}, "not a MATLAB file"),
        ({"impulse_response": "polar.csv"}, "is a phase"),
        ({"name": "none.npy"}, "cannot read"),
        ({"function": "os.system"}, "can only name a registered one"),
        ({"function": lambda samples: samples[1:]}, "at least as many"),
        ({"function": lambda samples, gain: samples}, "gain is missing"),
    ],
)
def test_a_wrong_channel_is_named_briefly(settings, message):
    savemat("two.mat", {"a": TAPS, "b": TAPS})
    Path("junk.mat").write_bytes(bytes(range(256)))
    Path("polar.csv").write_text("magnitude, phase\n1, 0.5\n0.5, 2\n")
    with pytest.raises(postofdm.InputError, match=message) as raised:
        Channel.from_dict(settings).chain(RATE)
    assert len(str(raised.value)) < 250


@pytest.mark.parametrize("name", ["ofdm", "fbmc"])
@pytest.mark.parametrize("kind", ["grid", "link"])
def test_a_receiver_is_told_the_truth_about_either(kind, name):
    late = np.pad(TAPS, (90, 0))
    drifting = by_name(np.array([TAPS, 1j * TAPS[::-1]]), snapshot_rate=5)

    def fading(samples, rng):
        return np.convolve(samples, TAPS * np.exp(2j * np.pi * rng.random(4)))

    for point in points(kind=kind, profiles=[name], sweep={"channel": [late, drifting, fading]}):
        assert point["sir_db"].value > 33


def test_a_registered_channel_gets_the_rate_and_its_keys():
    @postofdm.register_channel("shift")
    def shift(samples, sample_rate, hertz=0.0):
        return samples * np.exp(2j * np.pi * hertz / sample_rate * np.arange(len(samples)))

    heard = by_name("Shift", hertz="250k").chain(1e6).run(np.ones(3), 0)
    np.testing.assert_allclose(heard, [1, 1j, -1], atol=1e-6)
    near, far = points(channel="shift", snr_db=20, sweep={"channel.hertz": [5e4, 9e5]})
    assert (near["packet_loss"].value, far["packet_loss"].value) == (0, 1)
    assert near.point.settings["channel"] == {"name": "shift", "hertz": 5e4}


def test_two_functions_of_one_name_are_two_channels():
    channels = [lambda samples, gain=gain: gain * samples for gain in (1.0, 0.01)]
    channels += [lambda samples: samples, lambda samples: 0.01 * samples]
    found = points(2, snr_db=20, sweep={"channel": channels})
    assert [point["packet_loss"].value for point in found] == [0, 1, 0, 1]
    assert found[1].values["channel"] == "#2"


@pytest.mark.parametrize("chunk", [7, 4096])
def test_a_block_calls_a_function_for_each_burst_and_keeps_its_echoes(chunk):
    lengths = []

    def echoes(samples):
        lengths.append(len(samples))
        return np.convolve(samples, TAPS)

    samples, tags = white(9000), [new_tag(0, "burst_len", 6000), new_tag(6000, "burst_len", 3000)]
    block = postofdm.channel_model(echoes, RATE)
    lengths.clear()
    (sink,) = run_block(block, [samples], "c", chunk, tags=tags)
    assert lengths == [6000, 3000]
    assert [tag.offset for tag in sink.tags()] == [0, 6000]
    assert error_db(np.array(sink.data()), np.convolve(samples, TAPS)[:9000]) < -120
    (sink,) = run_block(postofdm.channel_model(echoes, RATE), [samples], "c", chunk)
    assert error_db(np.array(sink.data()), np.convolve(samples, TAPS)[:9000]) < -120


def test_link_takes_a_plugins_channel_and_a_measured_one(run, file_to_send):
    Path("mine.py").write_text(
        "from gnuradio import postofdm\npostofdm.register_channel('half', lambda x: x / 2)\n"
    )
    assert run("link in out --plugin mine.py --channel half")["level_db"] == pytest.approx(
        -20, abs=0.2
    )
    np.savetxt("h.txt", np.array([TAPS, 1j * TAPS]))
    result = run("link in out --impulse-response h.txt --snapshot-rate 10 --snr 20")
    assert result["channel"]["name"] == "measured" and Path("out").read_bytes() == DATA
    assert "--snapshot-rate is missing" in run("link in out --impulse-response h.txt", 2)["error"]
    radio = "--device driver=postofdm_sim --freq 1G"
    assert "no channel half" in run(f"link in out --channel half {radio}", 2)["error"]


def test_a_scenario_takes_our_own_objects():
    taps, pair = pulses.by_name("phydyas", 512), pulses.load_pair("pops")
    changed = {"base": "fbmc", "name": "changed", "waveform.pulse": pair}
    lineup = [profiles.load("ofdm"), pair, taps, changed, "pops"]
    keys = {"kind": "grid", "snr_db": 10, "measure": "evm", "profiles": lineup}
    found = points(channel=by_name("eva", doppler=900, carrier_offset=50), **keys)
    by_keys = points(channel={"name": "eva", "doppler": 900, "carrier_offset": 50}, **keys)
    assert [point.to_dict() for point in found] == [point.to_dict() for point in by_keys]
    assert [point.values["profile"] for point in found] == [
        "ofdm",
        "pulse 2",
        "pulse 3",
        "changed",
        "pops",
    ]
    assert found[1]["evm_db"] == found[3]["evm_db"] == found[4]["evm_db"]
    assert found[2].point.settings["profile"]["waveform"]["pulse"] == taps.tolist()


def test_results_with_objects_are_saved_and_plot_themselves():
    large = ImpulseResponse(np.tile(TAPS, (500, 1)))
    scenario = {"profiles": ["ofdm", pulses.load_pair("fmt")], "sweep": {"snr_db": [0, 3]}}
    scenario |= {"channel": by_name(large, snapshot_rate=1), "stop": {"trials": 3}}
    results = sim.run(scenario, "out", workers=1)
    assert "digest" in Path("out/results.json").read_text()
    (area,) = results.plot("goodput_mbps").axes
    assert "Goodput" in area.get_ylabel()
    assert [text.get_text() for text in area.get_legend().get_texts()] == ["ofdm", "pulse 2"]
    assert np.array_equal(
        area.lines[2].get_ydata(), results.curve("goodput_mbps", profile="ofdm")[1]
    )
    assert results.plot(axes=area) is area.figure
    with pytest.raises(postofdm.InputError, match="did you mean 'ber'"):
        results.plot("bers")
    pyplot.close("all")


def test_run_shows_a_profiles_warnings():
    with pytest.warns(sim.ScenarioWarning, match="too dense") as told:
        points(1, profiles=["ftn"], profile={"payload.constellation": "256qam"})
    assert told[0].filename == __file__


@pytest.mark.parametrize(
    "key",
    [
        "profiles",
        "snr_db",
        "seed",
        "measure",
        "kind",
        "stop",
        "sweep",
        "profile",
        "neighbour",
        "knowledge",
    ],
)
@pytest.mark.parametrize("array", [np.full(900, 1j / 3), np.full((30, 30, 2), 1 / 3)])
def test_no_error_prints_a_whole_array(key, array):
    with pytest.raises(postofdm.InputError) as raised:
        sim.load({key: array})
    assert len(str(raised.value)) < 450
