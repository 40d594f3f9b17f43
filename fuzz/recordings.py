# SPDX-License-Identifier: GPL-3.0-or-later
"""Fuzzes the reader of one kind of recording: recordings.py KIND [LIBFUZZER OPTIONS].

Each input is opened as a file and read twice, and then as a pipe. It may be refused with a
ValueError that names it. Any other exception, a Python warning, a second reading that differs, a
hang or a large allocation is a finding.
"""

import fcntl
import gzip
import lzma
import os
import sys
import tempfile
import warnings
import zlib
from dataclasses import replace
from pathlib import Path

import atheris
import numpy as np
from gnuradio.postofdm import profiles  # noqa: F401  Loaded first, so that it is not instrumented.
from scipy.io import savemat

sys.path.append(str(Path(__file__).parent.parent / "tests/helpers"))
import recording_files as files

with atheris.instrument_imports(include=["gnuradio.postofdm.recordings"]):
    from gnuradio.postofdm import recordings
    from gnuradio.postofdm.recordings import text

LIMITS = ["-max_len=16384", "-timeout=60", "-rss_limit_mb=1024", "-print_final_stats=1"]
MOST_BYTES_READ = 2**22
SAMPLES = np.random.default_rng(1).standard_normal(80).round(2).view(complex) / 4
PAIRS = SAMPLES.view(float).reshape(-1, 2)
SHORTS = files.stored(SAMPLES, "ci16")
# Parts an input into its two files.
JOINT = b"<|>"


def file_meta_seeds():
    tags = [(0, "rx_freq", 1e9), (9, "rx_freq", 2e9), (9, "rx_rate", 1e6)]
    for detached in (False, True):
        files.write_file_meta("s", SHORTS, "SHORT", 4, tags=tags, segment=16, detached=detached)
        yield Path("s").read_bytes() + (JOINT + Path("s.hdr").read_bytes() if detached else b"")


def sigmf_seeds():
    captures = [{"core:header_bytes": 3}, {"core:sample_start": 4, "core:header_bytes": 5}]
    fields = {"core:num_channels": 2, "core:trailing_bytes": 4, "core:sample_rate": 1e6}
    yield SHORTS + JOINT + files.meta(fields, captures)


def wav_seeds():
    yield from (files.wav(SHORTS, size=size) for size in (None, 0, 21, 1000))
    yield files.wav(SHORTS, 32, 3, channels=4, extensible=True) + files.chunk(b"LIST", bytes(9))
    yield 2 * files.wav(SHORTS) + files.chunk(b"data", SHORTS)


def npy_seeds():
    records = np.frombuffer(SHORTS, [("re", "<i2"), ("im", "<i2")])
    for array in (SAMPLES, PAIRS.astype(">f4"), PAIRS.T, PAIRS.T.copy(), records):
        yield files.written(np.save, array)
    yield 2 * files.written(np.save, SAMPLES.reshape(-1, 2)) + SHORTS


def mat_seeds():
    flat = {"x": SAMPLES, "fs": 1e6, "I": PAIRS[:, 0], "Q": PAIRS[:, 1], "note": "text"}
    nested = {"s": {"iq": PAIRS.astype("i2"), "XDelta": 1e-6}, "c": np.array([SAMPLES, 1], object)}
    yield files.written(savemat, flat, format="4")
    for variables in (flat, nested):
        for packed in (False, True):
            yield files.written(savemat, variables, do_compression=packed)


def text_seeds():
    yield files.written(np.savetxt, PAIRS, "%g", ",", header="SampleRate = 2 MHz\nI,Q")
    yield files.written(np.savetxt, SAMPLES, "%g")
    yield " ".join(f"({i},{q})" for i, q in [*PAIRS] * 2).encode()
    rows = "".join(f'{n}e-6;"{q}";{i};a\r\n' for n, (i, q) in enumerate(PAIRS))
    yield f"time (s);Q;I;note\r\n{rows}".replace(".", ",").encode("utf-16")


def archive_seeds():
    yield from (files.coco(SHORTS), gzip.compress(files.wav(SHORTS)), lzma.compress(SHORTS))
    for write in (np.savez, np.savez_compressed):
        yield files.written(write, x=SAMPLES, fs=1e6)
    for members in ({"a.cs8": SHORTS}, {"r.sigmf-meta": files.meta(), "r.sigmf-data": SHORTS}):
        files.write_tar("s", members)
        yield Path("s").read_bytes()[:3072]


# For each kind: the name of the input, that of its second file, and what the fuzzer starts from.
KINDS = {
    "file-meta": ("r.dat", "r.dat.hdr", file_meta_seeds),
    "sdriq": ("r.sdriq", None, lambda: (files.sdriq(SHORTS, bits) for bits in (16, 24))),
    "mat": ("r.mat", None, mat_seeds),
    "hdf5": ("r.mat", None, lambda: [files.mat73({"s/x": SAMPLES, "y": PAIRS, "fs": 1e6})]),
    "npy": ("r.npy", None, npy_seeds),
    "text": ("r.csv", None, text_seeds),
    "archive": ("r.coco", None, archive_seeds),
    "wav": ("r.wav", None, wav_seeds),
    "sigmf": ("r.sigmf-data", "r.sigmf-meta", sigmf_seeds),
}


def read_through(reader):
    """The CRC of the samples' bytes."""
    contents, crc, count = reader.contents, 0, 0
    tuning = recordings.Tuning(contents.sample_format, channels=contents.channels)
    while count < MOST_BYTES_READ and (data := reader.read(2**16)) != b"":
        data = data or b""
        crc, count = zlib.crc32(data, crc), count + len(data)
        with np.errstate(all="ignore"):
            tuning.samples(data[: len(data) - len(data) % tuning.frame_bytes])
    return crc


def check(recording):
    try:
        reader = recordings.RecordingReader(recording)
    except ValueError as error:
        if recording.name.removesuffix("data") not in str(error):
            raise
        return
    with reader:
        first = read_through(reader)
        # How far a decompressor gets before damage depends on the sizes that it is asked for.
        is_damaged = any("could not be read" in warning for warning in reader.warnings)
        if reader.contents.can_rewind:
            reader.rewind()
            assert read_through(reader) == first or is_damaged


def try_input(data, name, second_name):
    # Text is read whatever its name, and would draw the fuzzer away from the other formats.
    if name != KINDS["text"][0] and text.matches(data[:512]):
        return
    data, _, second = data.partition(JOINT) if second_name else (data, b"", b"")
    Path(name).write_bytes(data)
    if second_name:
        Path(second_name).write_bytes(second)
    recording = recordings.locate(name)
    check(recording)
    if not second:
        out, into = os.pipe()
        fcntl.fcntl(into, fcntl.F_SETPIPE_SZ, max(len(data), 2**16))
        os.write(into, data)
        os.close(into)
        check(replace(recording, name=f"/dev/fd/{out}", data=f"/dev/fd/{out}", meta=None))
        os.close(out)


def main(kind="", *options):
    if kind not in KINDS:
        sys.exit(f"name a kind: {', '.join(KINDS)}")
    name, second_name, seeds = KINDS[kind]
    findings = f"-artifact_prefix={Path.cwd()}/{kind}-"
    inputs = [str(Path(word).absolute()) for word in options if not word.startswith("-")]
    flags = [word for word in options if word.startswith("-")]
    # libFuzzer ends the process without any clean-up, so the folder is one that can stay.
    folder = Path(tempfile.gettempdir(), f"postofdm-fuzz-{os.getuid()}-{kind}")
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    for index, seed in enumerate(seeds()):
        Path(f"corpus/seed-{index}").write_bytes(seed)
    warnings.simplefilter("error")
    warnings.filterwarnings("ignore", ".*use of fork", DeprecationWarning)
    arguments = [sys.argv[0], *LIMITS, findings, *flags, *(inputs or ["corpus"])]
    atheris.Setup(arguments, lambda data: try_input(data, name, second_name))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
