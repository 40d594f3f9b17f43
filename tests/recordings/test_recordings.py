# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings, written and played by real flowgraphs and checked against numpy and sigmf."""

import os
import threading
import time
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest
import sigmf
from gnuradio import blocks, gr
from gnuradio.postofdm import profiles, recordings
from gnuradio.postofdm.recordings import archive, excerpt
from recording_files import chunk, meta, stored, wav, write_pair, write_tar
from scipy.io import wavfile

SAMPLES = (0.2 * np.random.default_rng(1).standard_normal(6000)).astype("f4").view("c8")
# Component type, the value of zero and the value of full scale.
INTEGER_FORMATS = {"cs16": ("<i2", 0, 32768), "cs8": ("i1", 0, 128), "cu8": ("u1", 128, 128)}

pytestmark = pytest.mark.usefixtures("in_a_new_folder")


def record(name, samples=SAMPLES, profile="fbmc"):
    profile = profiles.load(profile)
    with recordings.RecordingSink(recordings.locate(name), profile, profile.sample_rate) as sink:
        top = gr.top_block()
        top.connect(blocks.vector_source_c(samples), sink)
        top.run()
        sink.commit()


def play(name, format_name=None):
    with recordings.RecordingReader(recordings.locate(name, format_name)) as reader:
        top, source, sink = (
            gr.top_block(),
            recordings.RecordingSource(reader),
            blocks.vector_sink_c(),
        )
        top.connect(source, sink)
        top.run()
    assert source.length in (None, len(sink.data()))
    return np.array(sink.data(), "c8"), reader


def write_meta(changes=(), capture=()):
    write_pair(b"", changes, [dict(capture)])


def test_cf32_is_numpy_complex64():
    record("r.cf32")
    np.testing.assert_array_equal(np.fromfile("r.cf32", "<c8"), SAMPLES)
    np.testing.assert_array_equal(play("r.cf32")[0], SAMPLES)


@pytest.mark.parametrize("extension", INTEGER_FORMATS)
def test_integers_round_and_clip(extension):
    dtype, zero, scale = INTEGER_FORMATS[extension]
    record(f"r.{extension}", np.append(SAMPLES, [1 - 1j, 5 - 5j]))
    stored = np.fromfile(f"r.{extension}", dtype).astype(float) - zero
    assert np.abs(stored[:-4] - scale * SAMPLES.view("f4")).max() <= 0.5
    assert list(stored[-4:]) == [scale - 1, -scale] * 2
    np.testing.assert_array_equal(play(f"r.{extension}")[0].view("f4"), stored / scale)


def test_sigmf_is_valid_and_carries_the_whole_profile():
    profile = profiles.load("ofdm").replace({"name": "mine", "sample_rate": 2e6})
    record("take.2", profile=profile)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        recording = sigmf.sigmffile.fromfile("take.2.sigmf-meta")
        recording.validate()
    np.testing.assert_array_equal(recording.read_samples(), SAMPLES)
    assert recording.get_global_field("core:sample_rate") == 2e6
    for name in ("take.2", "take.2.sigmf-meta", "take.2.sigmf-data"):
        samples, source = play(name)
        np.testing.assert_array_equal(samples, SAMPLES)
        assert source.metadata.profile().to_dict() == profile.to_dict()


def test_another_tools_sigmf_is_read_by_its_datatype():
    write_meta({"core:datatype": "ci16_le"})
    np.array([16384, -8192], "<i2").tofile("r.sigmf-data")
    samples, source = play("r")
    assert list(samples) == [0.5 - 0.25j]
    assert source.metadata.profile() is None


def test_a_torn_last_sample_is_a_warning():
    Path("r.cf32").write_bytes(SAMPLES.tobytes()[:-3])
    samples, source = play("r.cf32")
    np.testing.assert_array_equal(samples, SAMPLES[:-1])
    assert "torn sample (5 of 8 bytes)" in source.warnings[0]


def test_a_pipe_may_pause_in_the_middle_of_a_sample():
    os.mkfifo("pipe")

    def dribble():
        data = SAMPLES.tobytes()
        with Path("pipe").open("wb", buffering=0) as pipe:
            for piece in (data[:3], data[3:5], data[5:1001], data[1001:]):
                pipe.write(piece)
                time.sleep(0.07)

    threading.Thread(target=dribble, daemon=True).start()
    samples, source = play("pipe")
    np.testing.assert_array_equal(samples, SAMPLES)
    assert source.warnings == []


@pytest.mark.parametrize(
    ("changes", "capture", "cause"),
    [
        ({"core:datatype": "rf32_le"}, {}, "core:datatype is 'rf32_le'"),
        ({"core:datatype": [1]}, {}, "core:datatype is"),
        ({"core:sample_rate": "fast"}, {}, "core:sample_rate is 'fast'"),
        ({"core:num_channels": 999}, {}, "core:num_channels is 999"),
        ({"core:dataset": "../other.bin"}, {}, "core:dataset is"),
        ({"core:metadata_only": True}, {}, "core:metadata_only is"),
        ({"core:trailing_bytes": "4"}, {}, "core:trailing_bytes is '4', .* no quotes"),
        ({}, {"core:header_bytes": -44}, "core:header_bytes is -44"),
    ],
)
def test_metadata_that_would_be_misread_is_refused(changes, capture, cause):
    write_meta(changes, capture)
    with pytest.raises(ValueError, match=cause):
        play("r")


def test_a_newer_extension_is_refused():
    extension = {"name": "postofdm", "version": "2.0.0", "optional": True}
    write_meta({"core:extensions": [extension], "postofdm:profile": {}})
    with pytest.raises(ValueError, match=r"version 2\.0\.0"):
        play("r")[1].metadata.profile()


@pytest.mark.parametrize(
    ("present", "content", "name", "cause"),
    [
        ("other", "", "r", "no such recording"),
        ("r.wav", "", "r.wav", "ends within its WAV header"),
        ("r.wav", "not a sound at all", "r.wav", "not a little-endian WAV"),
        ("r.sigmf", "", "r.sigmf", "not a SigMF archive"),
        ("r.sigmf.zip", "PK\x03\x04", "r", "not a SigMF archive"),
        ("r.sigmf-data", "", "r", "r.sigmf-meta is missing"),
        ("r.sigmf-meta", "{", "r", "not valid JSON"),
        ("r.sigmf-meta", "[]", "r", "not SigMF metadata"),
        ("r.sigmf-meta", '{"global": {"core:datatype": "cu8"}}', "r", "cannot read r.sigmf-data"),
    ],
)
def test_an_unreadable_recording_is_explained(present, content, name, cause):
    Path(present).write_text(content)
    with pytest.raises(ValueError, match=cause):
        play(name)


DATATYPES = [f"c{t}{o}" for t in ("f32", "f64", "i16", "i32", "u16", "u32") for o in ("_le", "_be")]
# Exact in every format.
COARSE = np.rint(128 * SAMPLES) / 128
PAIR = {"r/r.sigmf-meta": meta(), "r/r.sigmf-data": SAMPLES.tobytes()}


@pytest.mark.parametrize("datatype", [*DATATYPES, "ci8", "cu8"])
def test_every_complex_datatype_is_read_and_written(datatype):
    write_pair(stored(COARSE, datatype), {"core:datatype": datatype})
    np.testing.assert_array_equal(play("r")[0], COARSE)
    np.testing.assert_array_equal(play("r.sigmf-data", datatype)[0], COARSE)
    record(f"w.{datatype}", COARSE)
    written = Path(f"w.{datatype}").read_bytes()
    assert written == stored(COARSE, datatype)


@pytest.mark.parametrize(
    ("name", "datatype"), [("r.cfile", "cf32"), ("r.FC32", "cf32"), ("r.sc16", "ci16")]
)
def test_other_tools_extensions(name, datatype):
    Path(name).write_bytes(stored(COARSE, datatype))
    np.testing.assert_array_equal(play(name)[0], COARSE)


@pytest.mark.parametrize("first", [0, 10**9])
def test_headers_between_captures_and_trailing_bytes_are_left_out(first):
    parts = (b"h" * 13, SAMPLES[:100].tobytes(), b"h" * 3, SAMPLES[100:].tobytes(), b"t" * 21)
    captures = [
        {"core:sample_start": first, "core:header_bytes": 13, "core:frequency": 1e9},
        {"core:sample_start": first + 50, "core:frequency": 1e9},
        {"core:sample_start": first + 100, "core:header_bytes": 3},
    ]
    write_pair(b"".join(parts), {"core:trailing_bytes": 21, "core:offset": first}, captures)
    samples, reader = play("r")
    np.testing.assert_array_equal(samples, SAMPLES)
    assert reader.warnings == []


def test_a_dataset_is_found_from_either_end():
    Path("d").mkdir()
    Path("d/r.sigmf-meta").write_bytes(meta({"core:dataset": "r.dat"}, [{"core:header_bytes": 5}]))
    Path("d/r.dat").write_bytes(bytes(5) + SAMPLES.tobytes())
    for name in ("d/r", "d/r.sigmf-meta", "d/r.dat"):
        samples, reader = play(name)
        np.testing.assert_array_equal(samples, SAMPLES)
        assert Path(reader.recording.data).samefile("d/r.dat")


def test_an_archive_of_the_sigmf_package_is_read_by_name_or_stem():
    record("pair")
    sigmf.sigmffile.fromfile("pair.sigmf-meta").archive("take.sigmf")
    for name in ("take.sigmf", "take"):
        samples, reader = play(name)
        np.testing.assert_array_equal(samples, SAMPLES)
        assert reader.metadata.profile().name == "fbmc"
    with pytest.raises(ValueError, match="only read"):
        record("take.sigmf")


@pytest.mark.parametrize("kind", ["gz", "xz", "zip"])
def test_compressed_archives(kind):
    members = {"r/._r.sigmf-meta": b"\0", **PAIR}
    if kind == "zip":
        with zipfile.ZipFile("r.sigmf.zip", "w", zipfile.ZIP_DEFLATED) as zipped:
            for name, content in members.items():
                zipped.writestr(name, content)
    else:
        write_tar(f"r.sigmf.{kind}", members, f"w:{kind}")
    np.testing.assert_array_equal(play(f"r.sigmf.{kind}")[0], SAMPLES)


def test_member_names_never_become_paths(tmp_path):
    Path("in").mkdir()
    os.chdir("in")
    for stem in ("../r", f"{tmp_path}/r"):
        write_tar(
            "a.sigmf", {f"{stem}.sigmf-meta": meta(), f"{stem}.sigmf-data": SAMPLES.tobytes()}
        )
        np.testing.assert_array_equal(play("a.sigmf")[0], SAMPLES)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.sigmf", "in"]


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"r.sigmf-meta": meta(), "r.sigmf-data": "outside"}, "no regular file 'r.sigmf-data'"),
        ({"r.sigmf-meta": meta({"core:dataset": "outside"})}, "no regular file 'outside'"),
        ({"notes": b""}, "holds no .sigmf-meta"),
        ({**PAIR, "s.sigmf-meta": meta()}, "holds 2 recordings"),
        (dict.fromkeys("abcde", b""), "more than 4 members"),
    ],
)
def test_an_unusable_archive_is_explained(members, cause, monkeypatch):
    monkeypatch.setattr(archive, "MOST_MEMBERS", 4)
    Path("outside").write_bytes(SAMPLES.tobytes())
    write_tar("a.sigmf", members)
    with pytest.raises(ValueError, match=cause):
        play("a.sigmf")


@pytest.mark.parametrize("datatype", ["cu8", "ci16", "ci32", "cf32", "cf64"])
def test_wav_as_scipy_writes_it(datatype):
    component = f"<{datatype[1]}{int(datatype[2:]) // 8}"
    frames = np.frombuffer(stored(COARSE, datatype), component).reshape(-1, 2)
    wavfile.write("r.wav", 2_048_000, frames)
    samples, reader = play("r.wav")
    np.testing.assert_array_equal(samples, COARSE)
    assert reader.contents.sample_rate == 2_048_000


def test_wav_with_24_bits_and_chunks_on_both_sides():
    data = np.frombuffer(stored(SAMPLES, "ci32"), "u1").reshape(-1, 4)[:, 1:].tobytes()
    whole = wav(data, 24, extensible=True, more=chunk(b"JUNK", bytes(70_001)))
    Path("r.WAV").write_bytes(whole + chunk(b"LIST", bytes(30)))
    np.testing.assert_allclose(play("r.WAV")[0], SAMPLES, rtol=0, atol=2**-22)


def test_rf64_keeps_its_size_elsewhere():
    data = SAMPLES.tobytes()
    sizes = chunk(b"ds64", np.array([0, len(data), 0], "<u8").tobytes() + bytes(4))
    whole = wav(data, 32, coding=3, extensible=True, size=2**32 - 1, more=sizes)
    Path("r.wav").write_bytes(b"RF64" + whole[4:] + chunk(b"LIST", bytes(30)))
    np.testing.assert_array_equal(play("r.wav")[0], SAMPLES)


@pytest.mark.parametrize(("size", "warns"), [(0, False), (2**32 - 1, False), (10**6, True)])
def test_wav_of_a_recorder_that_was_killed(size, warns):
    Path("r.wav").write_bytes(wav(stored(COARSE, "ci16"), size=size))
    samples, reader = play("r.wav")
    np.testing.assert_array_equal(samples, COARSE)
    assert ["cut short" in warning for warning in reader.warnings] == [True] * warns


def test_wav_through_a_pipe():
    os.mkfifo("pipe")
    whole = wav(stored(COARSE, "ci16"))
    threading.Thread(target=Path("pipe").write_bytes, args=[whole], daemon=True).start()
    np.testing.assert_array_equal(play("pipe", "wav")[0], COARSE)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (wav(b"", channels=1), "1 channel"),
        (wav(b"", bits=8, coding=7), "coding 7"),
        (wav(b"", more=chunk(b"data", b"")), "no WAV format chunk"),
    ],
    ids=["mono", "mu-law", "no format"],
)
def test_an_unusable_wav_is_explained(content, cause):
    Path("r.wav").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        play("r.wav")


def test_the_excerpt_keeps_the_loudest_part_in_bounded_memory():
    kept, quiet = excerpt.Excerpt(8), SAMPLES / 100
    for piece in [quiet] * 500 + [SAMPLES] + [quiet] * 500:
        kept.add(piece.tobytes(), piece)
    assert SAMPLES.tobytes() in bytes(kept.data(8))
    assert len(kept.data(8)) // 8 < 2 * excerpt.MARGIN_SAMPLES + 3 * len(SAMPLES)
