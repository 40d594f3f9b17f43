# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels by name, their descriptions, the numpy chain and the command-line options."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from channel_signals import error_db, in_pieces, tones, white
from gnuradio.postofdm.channels import Channel, FrontEnd, Propagation, by_name, names
from gnuradio.postofdm.cli.channel_options import add_channel_options, channel_block
from gnuradio.postofdm.cli.parser import Parser

RATE = 7.68e6
TABLE = {"delays": [0, 1e-6], "powers_db": [0, -3]}
FAULTS = {
    "amplifier_backoff_db": 6,
    "clock_offset_ppm": 900,
    "carrier_offset": -2e4,
    "phase_noise": 50,
    "iq_gain_db": 1,
    "dc_offset_db": -10,
    "adc_bits": 10,
}


@pytest.mark.parametrize(
    ("name", "count", "nanoseconds", "doppler"),
    [("epa", 7, 43, 5), ("eva", 9, 357, 70), ("etu", 9, 991, 300)],
)
def test_lte_profiles_have_their_known_spreads(name, count, nanoseconds, doppler):
    paths = Propagation(name).paths(1e9)
    assert (len(paths.delays), round(paths.delay_spread)) == (count, nanoseconds)
    assert Propagation(name).fading(RATE).doppler == doppler / RATE


@pytest.mark.parametrize(
    ("letter", "count", "k_factor"),
    [("a", 23, 0), ("b", 23, 0), ("c", 24, 0), ("d", 13, 10**1.33), ("e", 14, 10**2.2)],
)
def test_tdl_profiles_scale_to_the_delay_spread(letter, count, k_factor):
    paths = Propagation(f"tdl-{letter}", delay_spread=300e-9).paths(1e9)
    assert len(paths.delays) == count
    assert paths.delay_spread == pytest.approx(300, rel=0.01 if k_factor else 2e-4)
    assert paths.k_factors == pytest.approx([k_factor] + [0] * (count - 1))


@pytest.mark.parametrize("samples", [0, 0.01, 0.77, 30])
def test_exponential_profile(samples):
    paths = Propagation("exponential", delay_spread=samples / RATE).paths(RATE)
    assert paths.delay_spread == pytest.approx(samples, rel=0.005)
    np.testing.assert_allclose(np.diff(np.log(paths.powers), 2), 0, atol=1e-9)


@pytest.mark.parametrize("name", names())
def test_every_channel_survives_a_round_trip_and_has_unit_power(name):
    channel = by_name(name, **(TABLE if name == "table" else {}))
    faulty = Channel(channel.propagation, FrontEnd(**FAULTS))
    assert Channel.from_dict(json.loads(json.dumps(faulty.to_dict()))) == faulty
    assert {pickle.loads(pickle.dumps(faulty))} == {faulty}
    chain, samples = channel.chain(RATE), tones(np.arange(2000))
    power = np.mean([np.mean(abs(chain.run(samples, seed)) ** 2) for seed in range(400)])
    assert power / np.mean(abs(samples) ** 2) == pytest.approx(1, abs=0.12)


def test_descriptions_are_frozen_and_take_numpy_values():
    propagation = Propagation("TDL_A", doppler=np.int64(30))
    assert propagation == by_name("tdla", doppler=np.float32(30)).propagation
    assert Propagation("table", delays=np.array([0, 1e-6]), powers_db=(0, -3)).delays == (0, 1e-6)
    with pytest.raises(dataclasses.FrozenInstanceError):
        propagation.doppler = 1
    with pytest.raises(ValueError, match="doppler is -1"):
        dataclasses.replace(propagation, doppler=-1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"name": "raleigh"}, "unknown name 'raleigh'; did you mean 'rayleigh'"),
        ({"name": "eva", "dopler": 3}, "unknown key dopler; did you mean 'doppler'"),
        ({"carrier_ofset": 3}, "did you mean 'carrier_offset'"),
        ({"name": "eva", "doppler": "fast"}, "doppler is 'fast'"),
        ({"doppler": 3}, "doppler does not apply to awgn"),
        ({"name": "eva", "delay_spread": 1e-7}, "delay_spread does not apply to eva"),
        ({"name": "tdl-a", "delay_spread": 300}, "delay_spread is 300, but must be in seconds"),
        ({"name": "tdl-d", "k_factor_db": 3}, "k_factor_db does not apply to tdl-d"),
        ({"name": "table"}, "delays is missing"),
        ({**TABLE, "powers_db": [0]}, "as long as delays"),
        ({**TABLE, "file": "paths.csv"}, "not both"),
        ({"adc_backoff_db": 3}, "without adc_bits"),
        ({"adc_bits": 7.5}, "adc_bits is 7.5"),
    ],
)
def test_errors_name_the_key(settings, message):
    with pytest.raises(ValueError, match=f"^s.toml: .*{message}"):
        Channel.from_dict(settings, "s.toml")


@pytest.mark.parametrize(
    "content",
    [
        "0 0\n1e-6 -3\n",
        "delay_ns,power_db\n0,0\n1000,-3\n",
        "My room\r\nPower (dB);Delay (\u00b5s)\r\n0,0;0,0\r\n-3,0;1,0\r\n",
        "Tap #,Excess tap delay [ns],Relative power [dB],Fading\n1,0,0,Rice\n2,1000,-3,Rayleigh\n",
        "Delay,,Power\nns,,dB\n0,,0\n1000,,-3\n",
        "# delayUs powerLinear\n0 2\n1 1.0023745\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*, line")
def test_a_file_of_paths(tmp_path, content):
    (tmp_path / "p.csv").write_text(content, encoding="utf-8")
    channel = Channel.from_dict({"file": "p.csv"}, folder=tmp_path)
    assert channel == by_name(str(tmp_path / "p.csv")) == by_name(tmp_path / "p.csv")
    assert channel.to_dict()["delays"] == pytest.approx(TABLE["delays"])
    assert channel.to_dict()["powers_db"] == pytest.approx(TABLE["powers_db"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,0\n30,-1\n", "line 2: the delay is 30 s.*delay_ns"),
        ("delay_ns,power\n0,1\n30,0.5\n", "line 2: the powers could be linear or in dB"),
        ("delay_ns,power_db\n0,0\n-30,-1\n", "line 3: the delay is -3e-08 s"),
        ("delay_ns,amplitude (linear)\n0,1\n30,0.5\n", "line 2: .* may not be a power"),
        ("delay (samples),power_db\n0,0\n", "must be a time"),
        ("1 0 0\n2 1e-6 -3\n", "unclear which columns"),
        ("0\n1e-6\n", "2 are needed"),
    ],
)
def test_a_doubtful_file_of_paths_is_refused(tmp_path, content, message):
    (tmp_path / "p.csv").write_text(content)
    with pytest.raises(ValueError, match=message):
        by_name(tmp_path / "p.csv")


@pytest.mark.parametrize(("faults", "snr_db"), [({}, 10), ({"adc_bits": 8}, None)])
def test_a_level_is_never_guessed(faults, snr_db):
    by_name("awgn", carrier_offset=100).chain(RATE)
    with pytest.raises(ValueError, match="signal_power is missing"):
        by_name("awgn", **faults).chain(RATE, snr_db=snr_db)


def test_snr_is_signal_power_over_noise_in_the_whole_band():
    chain = by_name("awgn").chain(RATE, signal_power=0.04, snr_db=10)
    assert chain.noise_var == pytest.approx(0.004)
    assert np.var(chain.apply(np.zeros(200_000))) == pytest.approx(0.004, rel=0.01)


def test_a_chain_has_no_latency_and_knows_its_response():
    chain = by_name("etu").chain(RATE)
    tone = np.exp(2j * np.pi * 5 / 64 * np.arange(3000))
    wanted = tone * chain.frequency_response(np.arange(3000), 64)[:, 5]
    assert error_db(chain.run(tone, 0)[60:-15], wanted[60:-15]) < -110
    assert len(chain.run(tone[:3], 0)) == 3
    with pytest.raises(ValueError, match="multipath"):
        chain.cell_gains(3)


@pytest.mark.parametrize("name", ["awgn", "rayleigh", "iid-rayleigh"])
def test_cell_gains(name):
    chain, cells = by_name(name).chain(1e4), white(500)
    assert error_db(chain.run(cells, 3)[100:], cells[100:] * chain.cell_gains(400, 100)) < -120


def test_faults_take_physical_units():
    def through(samples, **faults):
        return by_name("awgn", **faults).chain(1e6, signal_power=0.04).run(samples, 0)

    assert through([1, 1], carrier_offset=250e3) == pytest.approx([1, 1j], abs=1e-6)
    assert abs(through([0], dc_offset_db=-20)) == pytest.approx(0.02)
    assert through([1e3], amplifier_backoff_db=20) == pytest.approx(2, rel=1e-5)
    assert through([-9], adc_bits=8, adc_backoff_db=20) == pytest.approx(-2)
    assert len(through(np.ones(10_000), clock_offset_ppm=-1000)) == 10_011
    steps = np.diff(np.unwrap(np.angle(through(np.ones(50_000), phase_noise=100))))
    assert np.var(steps) == pytest.approx(2 * np.pi * 1e-4, rel=0.03)


def test_a_chain_streams_and_resets_bit_for_bit():
    channel, samples = by_name("tdl-d", doppler=500, **FAULTS), white(6000)
    chain = channel.chain(RATE, 1, 20, seed=4)
    streamed = np.concatenate([in_pieces(chain.apply, samples), chain.flush()])
    assert np.array_equal(chain.run(samples, 4), streamed)
    assert error_db(chain.run(samples, 5), streamed) > -20


def from_options(line):
    parser = Parser()
    add_channel_options(parser)
    assert "--amplifier-backoff DB" in parser.format_help()
    return channel_block(parser.parse_args(line.split()), RATE, 0.04)[1]


def test_options_describe_the_channel():
    assert from_options("") == {"name": "awgn", "snr_db": None, "seed": 0}
    line = "--channel TDL-C --delay-spread 300ns --snr -3dB --carrier-offset -20kHz --adc-bits 12"
    assert json.loads(json.dumps(from_options(f"{line} --doppler 1e2 --seed 7"))) == {
        "name": "tdl-c",
        "doppler": 100,
        "doppler_spectrum": "jakes",
        "delay_spread": 300e-9,
        "carrier_offset": -20e3,
        "adc_bits": 12,
        "adc_backoff_db": 14,
        "snr_db": -3,
        "seed": 7,
    }


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--channel evb", "unknown channel 'evb'; did you mean 'eva'"),
        ("--channel doppler.csv", "cannot read doppler.csv"),
        ("--doppler 5", "--doppler does not apply to awgn"),
        ("--carrier-offset 5M", "--carrier-offset is 5000000 Hz, but must be within half"),
        ("--adc-backoff 3", "--adc-backoff does not apply without --adc-bits"),
        ("--seed -1", "--seed is -1"),
    ],
)
def test_option_errors_name_the_flag(line, message):
    with pytest.raises(ValueError, match=f"^{message}"):
        from_options(line)


def test_an_option_that_is_no_number_is_refused():
    with pytest.raises(ValueError, match="--snr: '3k' is not a number"):
        from_options("--snr 3k")
