# SPDX-License-Identifier: GPL-3.0-or-later
"""rx on recordings that are not as tx writes them. numpy and scipy do the spoiling."""

import os
import random
import threading
from fractions import Fraction
from functools import cache
from pathlib import Path

import link_helpers as air
import numpy as np
import pytest
import sigmf
from gnuradio.postofdm import profiles
from gnuradio.postofdm.recordings import search
from gnuradio.postofdm.recordings.dc_remover import DcRemover
from gnuradio.postofdm.transfer.outgoing import open_outgoing
from recording_files import sdriq, stored, wav, write_file_meta, write_pair
from scipy import signal
from scipy.io import savemat

DATA = random.Random(1).randbytes(3000)

pytestmark = pytest.mark.usefixtures("in_a_new_folder")


@pytest.fixture
def rx(run):
    def rx(line, status=0):
        result = run(f"rx {line} out", status)
        assert Path("out").read_bytes() == DATA if status == 0 else not Path("out").exists()
        Path("out").unlink(missing_ok=True)
        return result

    return rx


@cache
def sent(profile):
    Path("in").write_bytes(DATA)
    with open_outgoing("in", 1000) as outgoing:
        return air.joined(air.bursts(profile, outgoing.packets(1)))


def captured(profile="fbmc", rate=7.68e6, offset=0.0, snr_db=20, pause=3000):
    ratio = Fraction(int(rate), 7_680_000)
    samples = signal.resample_poly(np.pad(sent(profile), pause), *ratio.as_integer_ratio())
    samples = samples * np.exp(2j * np.pi * offset / rate * np.arange(len(samples)))
    noise = np.random.default_rng(2).standard_normal(2 * len(samples)).view(complex)
    return samples + noise * 0.2 * 10 ** (-snr_db / 20) * np.sqrt(float(ratio) / 2)


def fine():
    """A profile whose packets survive no distortion."""
    return profiles.load("fbmc").replace({"payload.constellation": "64qam"})


def swapped(samples):
    return samples.imag + 1j * samples.real


def write(name, samples, datatype="cf32"):
    Path(name).write_bytes(stored(samples, datatype))


@pytest.mark.parametrize("rate", [5e6, 10e6, 30.72e6])
def test_a_stated_rate_is_resampled_without_a_search(rx, rate):
    write_pair(stored(captured(rate=rate), "cf32"), {"core:sample_rate": rate})
    result = rx("r")
    assert (result["sample_rate"], result["warnings"]) == (rate, [])
    assert result["snr_db"] == pytest.approx(20, abs=1.5)


def test_a_wav_is_resampled(rx):
    Path("r.wav").write_bytes(wav(stored(captured(rate=8e6), "ci16"), rate=8_000_000))
    assert rx("r.wav")["warnings"] == []


@pytest.mark.parametrize(
    ("name", "datatype"),
    [("gqrx.raw", "cf32"), ("hack.iq", "ci8"), ("sink", "ci16"), ("a.1", "cu8")],
)
def test_the_format_is_found_where_the_name_does_not_tell(rx, name, datatype):
    write(name, captured(), datatype)
    assert rx(name)["sample_format"] == datatype.replace("ci", "cs")


@pytest.mark.parametrize("name", ["r.iq", "r.bin", "r.dat", "r.RAW"])
def test_tx_writes_raw_samples_under_the_usual_names_for_them(run, rx, name):
    Path("in").write_bytes(DATA)
    assert run(f"tx in {name}")["samples"] == len(np.fromfile(name, np.complex64))
    assert sorted(path.name for path in Path().iterdir()) == ["in", name]
    assert rx(name)["warnings"] == []


def test_tx_writes_the_centre_frequency_into_sigmf_alone(run, rx):
    Path("in").write_bytes(DATA)
    assert "no place for --freq" in run("tx in r.cs8 --freq 915M", 2)["error"]
    assert "SigMF allows 1e+12" in run("tx in r --freq 2000G", 2)["error"]
    assert [path.name for path in Path().iterdir()] == ["in"]
    assert run("tx in r --freq 915M")["frequency"] == 915e6
    (capture,) = sigmf.sigmffile.fromfile("r.sigmf-meta").get_captures()
    assert capture["core:frequency"] == 915e6
    assert rx("r")["warnings"] == []


def test_options_describe_a_bare_recording(rx):
    write("r.bin", swapped(captured(rate=12.5e6, offset=-2e6)), "ci16_be")
    result = rx("r.bin --format ci16_be --rate 12.5M --offset -2M --swap-iq")
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("profile", "rate", "offset", "swap", "snr_db"),
    [
        ("fbmc", 7.68e6, 0, True, 20),
        ("fbmc", 7.68e6, 250e3, False, 5),
        ("ofdm", 7.68e6, -1.2e6, True, 10),
        ("fbmc", 7.68e6, 3e6, False, 20),
        ("fbmc", 10e6, 0, False, 20),
        ("ufofdm", 20e6, 5e6, True, 10),
        ("pops", 6.25e6, 0, False, 20),
    ],
)
def test_rate_offset_and_swap_are_found(rx, profile, rate, offset, swap, snr_db):
    samples = captured(profile, rate, offset, snr_db)
    write("r.cf32", swapped(samples) if swap else samples)
    result = rx(f"r.cf32 --profile {profile}")
    assert (result["sample_rate"], result["swap_iq"]) == (rate, swap)
    assert result["offset_hz"] == pytest.approx(offset, abs=1e3)
    # The options that it names do save the search.
    options = result["warnings"][0].rpartition("(")[2].removesuffix(" saves the search)")
    assert rx(f"r.cf32 --profile {profile} {options}")["warnings"] == []


def test_a_rate_that_is_not_round_is_found(rx):
    write("r.cf32", captured(rate=9.13e6))
    assert rx("r.cf32")["sample_rate"] == pytest.approx(9.13e6, rel=1e-4)


def test_a_signal_at_the_edge_of_the_receivers_reach_is_recentred(rx):
    within, beyond = (np.array_split(captured(offset=offset), 2) for offset in (115e3, 160e3))
    write("r.cf32", np.append(within[0], beyond[1]))
    assert rx("r.cf32")["offset_hz"] == pytest.approx(115e3, abs=100)


def test_a_short_signal_is_found_late_in_a_recording_with_dc_and_an_echo(rx):
    samples = captured(offset=900e3, snr_db=15, pause=900_000)
    write("r.cs16", signal.lfilter([0.6, 0, 0, 0, 0, 0.4j], 1, samples) + 0.05, "ci16")
    assert rx("r.cs16")["offset_hz"] == pytest.approx(900e3, abs=1e3)


@pytest.mark.parametrize(("name", "datatype"), [("cf32", "ci16"), ("cs16", "cu8"), ("cu8", "cf64")])
def test_a_wrong_extension_is_found_out(rx, name, datatype):
    write(f"r.{name}", captured(), datatype)
    assert rx(f"r.{name}")["sample_format"] == datatype.replace("i", "s")


@pytest.mark.parametrize(
    ("datatype", "level", "zero"),
    [
        ("ci16", 1 / 16, 0),
        ("ci32", 2**-20, 0),
        ("cu16", 1 / 16, -15 / 16),
        ("cu32", 2**-16, 2**-16 - 1),
        *(("cf32", 10.0**power, 0) for power in (-30, -12, 4.5, 9.3, 12, 18, 37)),
        ("cf64", 1e200, 0),
        ("cf64", 1e-200, 0),
    ],
)
def test_any_full_scale_decodes(rx, datatype, level, zero):
    write(f"r.{datatype}", captured() * level + zero * (1 + 1j), datatype)
    rx(f"r.{datatype}")


@pytest.mark.parametrize("profile", ["ofdm", "fbmc-phydyas", "ftn", "fmt"])
def test_a_wrong_profile_is_named(rx, profile):
    write("r.cf32", captured(profile))
    tried = "ofdm" if profile == "fbmc-phydyas" else "fbmc"
    assert rx(f"r.cf32 --profile {tried}", 1)["error"].endswith(f"with --profile {profile}")


def test_a_wrong_profile_is_named_along_with_the_tuning(rx):
    write("r.cf32", captured("ofdm", 10e6, 1e6))
    assert rx("r.cf32", 1)["error"].endswith("--rate 10M --offset 1M --profile ofdm")


def test_an_overruled_profile_is_remembered(rx):
    mine = profiles.load("ofdm").replace({"name": "mine", "carriers": 100})
    write_pair(stored(captured(mine), "cf32"), {"postofdm:profile": mine.to_dict()})
    assert "carries, mine. Run rx with no --profile" in rx("r --profile fbmc", 1)["error"]


def test_a_signal_that_was_slowed_down_is_found(rx):
    write_pair(stored(captured(rate=9.6e6), "cf32"), {"core:sample_rate": 2.5e6})
    assert "sent at 2 MS/s" in rx("r")["warnings"][-1]


def test_an_option_is_never_overruled(rx):
    write("r.cf32", captured())
    assert rx("r.cf32 --swap-iq", 1)["error"].endswith("with no --swap-iq")
    assert rx("r.cf32 --offset 1M", 1)["error"].endswith("with --offset 0")


def test_a_pipe_gets_the_options_to_try(rx):
    os.mkfifo("pipe")
    data = stored(swapped(captured(offset=500e3)), "cu8")
    threading.Thread(target=Path("pipe").write_bytes, args=[data], daemon=True).start()
    assert rx("pipe", 1)["error"].endswith("with --format cu8 --swap-iq --offset 500k")


NOISE = np.random.default_rng(3).standard_normal(100_000).view(complex)


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        (NOISE[:0], "is empty"),
        (NOISE[:3], "only noise or tones"),
        (0 * NOISE, "is silent"),
        (np.full(len(NOISE), np.nan), "100.0% of the samples are NaN"),
        (NOISE.real, "Q is constant"),
        (0.01 * NOISE, "only noise or tones"),
        (0.01 * NOISE + np.exp(1j * np.arange(len(NOISE))), "only noise or tones"),
        (signal.resample(NOISE[:5000], 50_000), "kHz wide lies 0 Hz from its centre"),
    ],
)
def test_what_else_a_recording_holds_is_described(rx, samples, cause, monkeypatch):
    monkeypatch.setattr(search, "MOST_TRIALS", 20)
    write("r.cf32", samples)
    assert cause in rx("r.cf32", 1)["error"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--format mp3", "the format is 'mp3'"),
        ("--offset 4M", "within half of"),
        ("--rate 100G", "at most 1000"),
        ("--scale 0", "above 0"),
        ("--gain 3", "needs a radio"),
        ("--freq 1G", "needs a radio"),
        ("--recording-channel -1", "at least 0"),
    ],
)
def test_a_wrong_option_is_refused(rx, options, cause):
    write("r.cf32", NOISE)
    assert cause in rx(f"r.cf32 {options}", 2)["error"]


@pytest.mark.parametrize("detached", [False, True])
def test_a_file_meta_sinks_headers_give_format_and_rate(rx, detached):
    data = stored(captured(rate=10e6), "cf32")
    write_file_meta("take.dat", data, rate=10e6, segment=5000, detached=detached)
    result = rx("take.dat")
    assert (result["sample_rate"], result["warnings"]) == (10e6, [])
    assert result["files"] == {"data": "take.dat", "meta": "take.dat.hdr" if detached else None}


def test_detached_headers_are_not_overwritten(run):
    write_file_meta("r", stored(NOISE, "cf32"), detached=True)
    assert "would overwrite the input" in run("rx r r.hdr", 2)["error"]


def test_a_variable_is_picked_and_gives_its_rate(rx):
    savemat("r.mat", {"noise": np.tile(NOISE, 3), "y": captured(rate=8e6), "fs": 8e6})
    result = rx("r.mat --variable y")
    assert (result["sample_rate"], result["warnings"]) == (8e6, [])


def test_text_is_searched_like_any_recording(rx):
    np.savetxt("r.csv", 2000 * swapped(captured()).view(float).reshape(-1, 2), "%d", ",")
    assert rx("r.csv")["swap_iq"]


def test_a_stale_wav_length_loses_nothing(rx):
    Path("r.wav").write_bytes(wav(stored(captured(), "ci16"), size=40_000))
    (warning,) = rx("r.wav")["warnings"]
    assert "more than the 40000 bytes" in warning


@pytest.mark.parametrize(
    ("label", "datatype"),
    [
        ("cf64_le", "cf32"),
        ("cf32", "cf64"),
        ("ci16_le", "ci16_be"),
        ("ci16_le", "cu16"),
        ("cf32_le", "ci32"),
        ("ci8", "ci16"),
    ],
)
def test_a_wrong_sigmf_datatype_is_found_out_or_overruled(rx, label, datatype):
    write_pair(stored(captured(), datatype), {"core:datatype": label})
    name = datatype.replace("i", "s")
    assert f"its samples are {name}, not" in rx("r.sigmf-meta")["warnings"][0]
    assert rx(f"r.sigmf-meta --format {name}")["warnings"] == []


@pytest.mark.parametrize(("bits", "datatype"), [(8, "ci8"), (32, "cf32"), (16, "cu16")])
def test_a_wrong_wav_header_is_found_out(rx, bits, datatype):
    Path("r.wav").write_bytes(wav(stored(captured(fine(), snr_db=35), datatype), bits))
    assert rx("r.wav")["sample_format"] == datatype.replace("i", "s")


def test_a_wrong_sign_is_found_out_although_some_packets_survive_it(rx):
    """Signed bytes that are read as unsigned are as good as hard-limited."""
    first = stored(captured(snr_db=40)[: len(sent("fbmc")) // 2] / 4, "ci8")
    Path("r.wav").write_bytes(wav(first + stored(captured(fine(), snr_db=40), "ci8"), 8))
    assert rx("r.wav")["sample_format"] == "cs8"


@pytest.mark.parametrize("stated", [32_000, 7_680_000, 25_000_000])
def test_a_wrong_stated_rate_is_found_out(rx, stated):
    Path("r.sdriq").write_bytes(sdriq(stored(captured(rate=10e6), "ci16"), rate=stated))
    assert rx("r.sdriq")["snr_db"] == pytest.approx(20, abs=1.5)


def test_a_wrong_number_of_channels_is_found_out(rx):
    write_pair(stored(captured(), "cf32"), {"core:num_channels": 2})
    assert rx("r")["warnings"] == ["reading the recording again, as it has one channel, not 2"]


def test_a_channel_is_picked_or_found(rx, monkeypatch):
    monkeypatch.setattr(search, "MOST_TRIALS", 5)
    samples = captured()
    channels = np.column_stack([0.01 * np.resize(NOISE, len(samples)), samples, samples / 10])
    write_pair(stored(channels.ravel(), "cf32"), {"core:num_channels": 3})
    found, picked = rx("r"), rx("r --recording-channel 2")
    assert (found["recording_channel"], found["recording_channels"]) == (1, 3)
    assert "3 channels, of which channel 1 was used" in found["warnings"][0]
    assert picked["level_db"] == pytest.approx(found["level_db"] - 20, abs=0.1)
    assert picked["warnings"] == []
    assert "only noise" in rx("r --recording-channel 0", 1)["error"]
    assert "has 3 channels" in rx("r --recording-channel 3", 2)["error"]
    assert "did you mean --recording-channel" in rx("r --channel 1", 2)["error"]


@pytest.mark.parametrize(("profile", "dc"), [("fbmc", 0.06), ("ofdm", 0.5j)])
def test_a_recordings_dc_is_not_shifted_onto_the_carriers(rx, profile, dc):
    samples = 0.3 * captured(profile, 20e6, 1.509e6, snr_db=30, pause=0)
    evm_db = []
    for zero in (0, dc):
        write("r.cs16", samples + zero, "ci16")
        result = rx(f"r.cs16 --profile {profile} --rate 20M --offset 1.5M")
        assert result["warnings"] == []
        evm_db.append(result["evm_db"])
    assert evm_db[1] == pytest.approx(evm_db[0], abs=0.1)
    assert evm_db[1] < -27


def test_the_dc_is_followed_over_a_step_and_past_wild_values():
    noise = np.random.default_rng(4).standard_normal((12, 2**15)).view(complex)
    pieces = noise + np.repeat([3, -2j], 6)[:, None]
    pieces[3, 5:7] = np.nan, 1e30
    remover = DcRemover()
    left = np.array([remover.apply(piece) for piece in pieces]) - noise
    assert np.abs(left[:, 0]).max() < 0.03
