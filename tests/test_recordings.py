# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings, written and played by real flowgraphs and checked against numpy and sigmf."""

import json
import os
import threading
import time
import warnings
from pathlib import Path

import numpy as np
import pytest
import sigmf
from gnuradio import blocks, gr
from gnuradio.postofdm import profiles, recordings

SAMPLES = (0.2 * np.random.default_rng(1).standard_normal(6000)).astype("f4").view("c8")
# Component type, the value of zero and the value of full scale.
INTEGER_FORMATS = {"cs16": ("<i2", 0, 32768), "cs8": ("i1", 0, 128), "cu8": ("u1", 128, 128)}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def record(name, samples=SAMPLES, profile="fbmc"):
    with recordings.RecordingSink(recordings.locate(name), profiles.load(profile)) as sink:
        top = gr.top_block()
        top.connect(blocks.vector_source_c(samples), sink)
        top.run()
        sink.commit()


def play(name):
    with recordings.RecordingSource(recordings.locate(name)) as source:
        top, sink = gr.top_block(), blocks.vector_sink_c()
        top.connect(source, sink)
        top.run()
    return np.array(sink.data(), "c8"), source


def write_meta(changes=(), capture=()):
    fields = {"core:datatype": "cf32_le", "core:version": "1.0.0", **dict(changes)}
    captures = [{"core:sample_start": 0, **dict(capture)}]
    Path("r.sigmf-meta").write_text(json.dumps({"global": fields, "captures": captures}))
    Path("r.sigmf-data").touch()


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
        ({"core:num_channels": 2}, {}, "core:num_channels is 2"),
        ({"core:dataset": "other.bin"}, {}, "core:dataset is"),
        ({}, {"core:header_bytes": 44}, "core:header_bytes is 44"),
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
        ("r.bin", "", "r.bin", "does not tell its format"),
        ("r.wav", "", "r.wav", "must be SigMF, raw samples"),
        ("r.sigmf", "", "r.sigmf", "unpack it"),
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
