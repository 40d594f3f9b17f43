# SPDX-License-Identifier: GPL-3.0-or-later
"""Other tools' files, written by those tools or from their formats, give the very samples."""

import bz2
import gzip
import lzma
import os
import re
import struct
import tarfile
import threading
import tracemalloc
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from gnuradio.postofdm import recordings
from gnuradio.postofdm.recordings import byte_source
from recording_files import (
    chunk,
    coco,
    mat73,
    sdriq,
    stored,
    wav,
    write_file_meta,
    write_pair,
    write_tar,
    written,
)
from scipy.io import savemat

# Exact in every format, and in seven decimals.
X = np.rint(25 * np.random.default_rng(1).standard_normal(6000)).view(complex) / 128
PAIRS = X.view(float).reshape(-1, 2)
FLOATS, SHORTS = stored(X, "cf32"), stored(X, "ci16")
TWO = np.column_stack([X, X[::-1]])

pytestmark = pytest.mark.usefixtures("in_a_new_folder")


def opened(name, format_name=None, variable=None):
    recording = replace(recordings.locate(name, format_name), variable=variable)
    return recordings.RecordingReader(recording)


def frames(reader):
    tuning = recordings.Tuning(reader.contents.sample_format, channels=reader.contents.channels)
    data = b"".join(piece or b"" for piece in iter(lambda: reader.read(5000), b""))
    return tuning.frames(data).squeeze()


def check(name, content=None, samples=X, rate=None, warnings=(), **options):
    """Also reads a second time, as rx does after a search."""
    if content is not None:
        Path(name).write_bytes(content)
    with opened(name, **options) as reader:
        for _ in range(1 + reader.contents.can_rewind):
            reader.rewind()
            np.testing.assert_array_equal(frames(reader), samples)
    assert reader.contents.sample_rate == rate
    assert len(reader.warnings) == len(warnings), reader.warnings
    for found, wanted in zip(reader.warnings, warnings, strict=True):
        assert wanted in found


def piped(content):
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=[content], daemon=True).start()
    return "pipe"


def text(row, head="", end="\n"):
    rows = (row.format(i=i, q=q, n=n, t=n / 8e6) for n, (i, q) in enumerate(PAIRS.tolist()))
    return head + end.join(rows) + end


@pytest.mark.parametrize("detached", [False, True])
@pytest.mark.parametrize(
    ("datatype", "kind", "item", "is_complex"),
    [
        ("cf32", "FLOAT", 8, True),
        ("cf32", "FLOAT", 80, True),
        ("cf64", "DOUBLE", 16, True),
        ("ci32", "INT", 8, True),
        ("ci16", "SHORT", 4, False),
        ("ci16", "SHORT", 2, False),
        ("ci8", "BYTE", 2, True),
    ],
)
def test_file_meta_sink(datatype, kind, item, is_complex, detached):
    tags = [(0, "rx_rate", 5e6), (0, "rx_freq", 1e9), (101, "note", "x" * 5000), (101, "n", 3)]
    data = stored(X, datatype)
    write_file_meta("r.cf32", data, kind, item, is_complex, tags, segment=77, detached=detached)
    for name in ("r.cf32", "r.cf32.hdr")[: 1 + detached]:
        check(name, rate=5e6)


@pytest.mark.parametrize("detached", [False, True])
def test_file_meta_sink_that_was_retuned_and_cut_or_killed(detached):
    tags = [(0, "rx_freq", 1e9), (500, "rx_freq", 2e9), (500, "rx_rate", 1e6)]
    write_file_meta("r", FLOATS, tags=tags, detached=detached)
    whole, changes = Path("r").read_bytes(), ["frequency changes", "sample rate changes"]
    check("r", whole[:-800], X[:-100], 7.68e6, [*changes, "cut short"])
    Path("r").write_bytes(whole)
    headers = Path("r.hdr" if detached else "r")
    last = b"bytes\x0b" + struct.pack(">Q", len(FLOATS) - 8 * 500)
    headers.write_bytes(headers.read_bytes().replace(last, b"bytes\x0b" + bytes(8)))
    check("r", None, X, 7.68e6, [*changes, "read as samples too"])


def test_file_meta_sink_through_a_pipe():
    write_file_meta("r", FLOATS, segment=700)
    check(piped(Path("r").read_bytes()), rate=7.68e6)


def test_a_damaged_file_meta_header_costs_one_segment():
    write_file_meta("r", FLOATS, segment=1000)
    whole = bytearray(Path("r").read_bytes())
    whole[whole.index(b"strt", 8000)] ^= 1
    Path("r").write_bytes(whole)
    with opened("r") as reader:
        data = b"".join(iter(lambda: reader.read(5000), b""))
    assert data.startswith(FLOATS[:8000]) and data.endswith(FLOATS[16000:]) and len(data) % 8 == 0
    assert "holds more than" in reader.warnings[0]


def test_sdriq():
    check("r.sdriq", sdriq(SHORTS), rate=7.68e6)
    wide = (PAIRS * 2**23).astype("<i4").tobytes()
    check("r.bin", sdriq(wide, 24, 2_000_000), rate=2e6)
    damaged = bytearray(sdriq(wide, 24))
    damaged[15] ^= 1
    check("r.sdriq", damaged, rate=7.68e6, warnings=["fails its CRC"])


@pytest.mark.parametrize(
    ("extension", "datatype"),
    [
        ("complex", "cf32"),
        ("complex16s", "ci8"),
        ("complex16u", "cu8"),
        ("complex32s", "ci16"),
        ("complex32u", "cu16"),
    ],
)
def test_universal_radio_hackers_names(extension, datatype):
    check(f"r.{extension}", stored(X, datatype))
    check(f"r.{extension}.gz", gzip.compress(stored(X, datatype)))
    write_tar("r.tar.bz2", {f"a/r.{extension}": stored(X, datatype)}, "w:bz2")
    check("r.tar.bz2")


def test_a_compressed_file_that_is_cut_short_gives_what_it_has():
    packed = gzip.compress(FLOATS, 0)[: -8 - 800]
    check("r.cf32.gz", packed, X[:-100], warnings=["could not be read to its end"])


def test_a_pair_whose_name_ends_like_a_format_is_still_found():
    write_pair(FLOATS)
    for name in ("a.complex16s", "a.npy"):
        for end in (".sigmf-meta", ".sigmf-data"):
            os.link(f"r{end}", name + end)
        check(name)


KNOWN = {
    "wav": wav(SHORTS),
    "sdriq": sdriq(SHORTS),
    "npy": written(np.save, PAIRS.T.copy()),
    "npz": written(np.savez_compressed, iq=PAIRS.T.copy(), fs=7.68e6, note="text"),
    "mat4": written(savemat, {"x": X, "fs": 7.68e6}, format="4"),
    "mat7": written(savemat, {"x": X, "fs": 7.68e6}, do_compression=True),
    "mat73": mat73({"x": X, "fs": 7.68e6}),
    "text": text("{i},{q}").encode(),
    "coco": coco(FLOATS),
    "wav.xz": lzma.compress(wav(SHORTS)),
    "npy.bz2": bz2.compress(written(np.save, X)),
}


@pytest.mark.parametrize("kind", KNOWN)
def test_first_bytes_count_for_more_than_a_name_also_in_a_pipe(kind):
    rate = None if kind in ("npy", "text", "coco", "npy.bz2") else 7.68e6
    check("r.cf32", KNOWN[kind], rate=rate)
    check(piped(KNOWN[kind]), rate=rate)


def test_sigmf_samples_with_a_header_of_their_own():
    write_pair(KNOWN["npy"], {"core:sample_rate": 1e6})
    check("r", rate=1e6)


@pytest.mark.parametrize("zero", [0, 10, 32, 50, 101, 127])
def test_quiet_samples_are_not_taken_for_text(zero):
    for kind in ("i1", "<i2"):
        values = (zero + np.rint(PAIRS * 3)).clip(-128, 127).astype(kind)
        Path("r.bin").write_bytes(values.tobytes())
        with opened("r.bin") as reader:
            assert reader.is_bare


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("component", ["<f4", ">f4", ">f8", "<f2", "<i2", ">i2", "i1", "u1"])
def test_npy_in_rows_or_columns(component, order):
    kind = np.dtype(component)
    scale = 1 if kind.kind == "f" else 2 ** (8 * kind.itemsize - 1)
    values = ((PAIRS + (kind.kind == "u")) * scale).astype(kind)
    for array in (values, values.T, values.T[None]):
        check("r.npy", written(np.save, np.array(array, order=order)))


def test_other_shapes_of_npy():
    for array in (X.astype(">c8"), X[:, None], X.view([("re", "f8"), ("im", "f8")])):
        check("r.npy", written(np.save, array))
    for array in (TWO, TWO.T.copy(), TWO.view(float)):
        check("r.npy", written(np.save, array), TWO)
    check("r.npy", written(np.save, X.view(float)), warnings=["I and Q in turn"])
    check("r.npy", written(np.save, X.reshape(30, 100)), warnings=["30 blocks of 100"])
    check("r.npy", written(np.save, X), warnings=["--format has no effect"], format_name="cs8")


def test_npy_that_is_longer_or_shorter_than_it_says():
    check("r.npy", written(np.save, X[:700]) + written(np.save, X[700:]))
    check("r.npy", written(np.save, X[:700]) + X[700:].tobytes(), warnings=["read as samples too"])
    check("r.npy", written(np.save, PAIRS.T.copy())[:-80], X[:-10], warnings=["2990 of the 3000"])
    check("r.npy", written(np.save, X) + written(np.save, TWO), warnings=["left unread"])


MAT_VERSIONS = {
    "4": lambda variables: written(savemat, variables, format="4"),
    "6": lambda variables: written(savemat, variables),
    "7": lambda variables: written(savemat, variables, do_compression=True),
    "7.3": mat73,
}


@pytest.mark.parametrize("version", MAT_VERSIONS)
def test_mat(version):
    mat, times = MAT_VERSIONS[version], np.arange(9000.0)
    for array in (X, X[:, None].astype("c8"), PAIRS, PAIRS.T, (PAIRS * 2**15).astype("i2")):
        check("r.mat", mat({"t": times, "Y": array, "XDelta": 1 / 7.68e6}), rate=7.68e6)
    for array in (TWO, TWO.T):
        check("r.mat", mat({"x": array}), TWO)
    check("r.mat", mat({"rxQ": X.imag, "rxI": X.real, "Fs": 1e6}), rate=1e6)
    several = mat({"tx": X[:300], "rx": X, "h": X[:9], "a": X.real, "b": X.imag})
    check("r.mat", several, warnings=["rx was read, and not tx; --variable"])
    check("r.mat", several, X[:300], variable="tx")
    check("r.mat", several, variable="a,b")


@pytest.mark.parametrize("packed", [False, True])
def test_mat_with_the_samples_in_a_struct_or_a_cell(packed):
    capture = {"note": "roof", "good": True, "radio": {"SampleRate": 2e6}, "iq": X}
    check("r.mat", written(savemat, {"c": capture}, do_compression=packed), rate=2e6)
    cells = {"c": np.array([X[:5], X], object)}
    check("r.mat", written(savemat, cells, do_compression=packed), variable="c{2}")


def matlabs_own(name):
    path = Path(scipy.io.__file__).parent / f"matlab/tests/data/{name}.mat"
    if not path.exists():
        pytest.skip("this scipy comes without its test files")
    return str(path)


@pytest.mark.parametrize("version", ["4.2c_SOL2", "6.1_SOL2", "6.5.1_GLNX86", "7.4_GLNX86"])
def test_files_that_matlab_itself_wrote(version):
    """Those of Solaris are big-endian."""
    path = matlabs_own(f"testcomplex_{version}")
    check(path, samples=scipy.io.loadmat(path)["testcomplex"][0])


def test_an_hdf5_file_that_matlab_itself_wrote():
    samples = np.pi / 4 * np.arange(8.0).view(complex)
    with opened(matlabs_own("testhdf5_7.4_GLNX86")) as reader:
        np.testing.assert_allclose(frames(reader), samples)


def test_mat_that_is_cut_short():
    check("r.mat", written(savemat, {"x": X})[:-80], X[:-10], warnings=["cut short"])


@pytest.mark.parametrize(
    ("content", "rate"),
    [
        (text("{i},{q}"), None),
        (text("  {i:.7e}   {q:.7e}", "# I Q\n", "\r\n"), None),
        (text("{i}\t{q}", "Capture 3\nI\tQ\n\n", "\r"), None),
        (text("{i};{q}", "sep=;\nRe;Im\n").replace(".", ","), None),
        (text("{i} {q}").replace(".", ",").replace("-", "\u2212"), None),
        (text('"{i}","{q}"', '"I","Q"\n').replace(".", ","), None),
        (text("{n},{i},{q},", ",0,1\n"), None),
        (re.sub(r"-([\d.]+)", r"(\1)", text("{i},{q}")), None),
        (text("{q},a,{n},{i}", "imag,kind,n,real\n"), None),
        (text("{t:.9e},{i},{q}", "Time (s),I (V),Q (V)\n"), 8e6),
        (text("{t:.6f} {i} {q}"), None),
        (text("12:00:01,{i},{q}"), None),
        (text("{i}{q:+}i"), None),
        (text("{n},({i}{q:+}j)", "n,x\n"), None),
        (text("{i} + {q}i").replace("+ -", "- "), None),
        (text(" ({i},{q})", "# name: x\n# rows: 3000\n"), None),
        (text(" ({i},{q})", "# name: x\n# rows: 1\n", ""), None),
        (text("{i}{q:+}i", end=",")[:-1], None),
        (text("[{i}, {q}],", "[\n") + "]", None),
        (text("{i},{q}", "SamplingFrequency,56000000\nNumberSamples,3000\n"), 56e6),
        (text("{i}\t{q}", "XStart\t0\nXDelta\t1.25E-07\nY\n"), 8e6),
        (text("{i}, {q}", "SampleRate = 7.68 MHz\nY1, Y2\n"), 7.68e6),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_text(content, rate, monkeypatch):
    monkeypatch.setattr(byte_source, "PIECE_BYTES", 4099)
    check("r.txt", content.encode(), rate=rate)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_text_in_any_encoding(encoding):
    check("r.dat", text("{i};{q}", "Gr\u00f6\u00dfe\nI;Q\n", "\r\n").encode(encoding))


def test_what_text_leaves_out_or_replaces_is_told():
    check("r.csv", text("{i},{q},{q}", "I,Q,mag\n").encode(), warnings=["column 3 (mag) was not"])
    check("r.csv", text("{i}\n{q}").encode(), warnings=["I and Q in turn"])
    check("r.csv", written(np.savetxt, TWO.view(float)), TWO)
    lines = text("{i},{q}", "I,Q\n").split("\n")
    lines[8:9] = ["0.5,#N/A", "I,Q"]
    spoilt = np.where(np.arange(len(X)) == 7, 0, X)
    check("r.csv", "\n".join(lines).encode(), spoilt, warnings=["line 9: '0.5,#n/a' is not a row"])
    first_lost = text("{i},{q}", "I,Q\nn/a,0.5\n").encode()
    check("r.csv", first_lost, np.append(0, X), warnings=["line 2: "])


@pytest.mark.parametrize("size", [4, 400, 401, 402])
def test_wav_with_a_stale_length(size):
    for name in (piped(wav(SHORTS, size=size)), "r.wav"):
        content = wav(SHORTS, size=size) if name == "r.wav" else None
        check(name, content, rate=7.68e6, warnings=[f"more than the {size} bytes"])


def test_what_else_follows_a_wavs_samples():
    first, notes = wav(SHORTS[:400]), chunk(b"LIST", bytes(31))
    check("r.wav", first + notes + chunk(b"data", SHORTS[400:]) + notes, rate=7.68e6)
    check("r.wav", first + wav(SHORTS[400:]), rate=7.68e6)
    check("r.wav", first + wav(FLOATS, 32, 3), X[:100], 7.68e6, ["another format, left unread"])
    check("r.wav", first + notes + SHORTS, X[:100], 7.68e6, ["left unread"])


def test_channels_of_sigmf_and_wav():
    data, captures = (
        stored(TWO.ravel(), "ci16"),
        [{}, {"core:sample_start": 5, "core:header_bytes": 3}],
    )
    fields = {"core:datatype": "ci16_le", "core:num_channels": 2}
    write_pair(data[:40] + b"hhh" + data[40:], fields, captures)
    check("r", samples=TWO)
    check("r.wav", wav(data, channels=4), TWO, 7.68e6)


@pytest.mark.parametrize("label", ["cf64_le", "rf32_le", None])
@pytest.mark.parametrize("name", ["r", "r.sigmf-meta", "r.sigmf-data", "a.sigmf", "a"])
def test_a_given_format_overrules_sigmf(name, label):
    write_pair(SHORTS, {"core:datatype": label, "core:sample_rate": 1e6})
    write_tar("a.sigmf", {path.name: path.read_bytes() for path in Path().glob("r.*")})
    check(name, rate=1e6, format_name="cs16")


def test_a_given_format_overrules_headers_and_broken_metadata():
    check("r.wav", wav(stored(X, "ci8"), 8, channels=1), rate=7.68e6, format_name="cs8")
    check("r.sdriq", sdriq(FLOATS), rate=7.68e6, format_name="cf32")
    write_pair(SHORTS)
    Path("r.sigmf-meta").write_text("{")
    check("r.sigmf-data", warnings=["read without it"], format_name="cs16")


def test_much_that_metadata_leaves_unread_is_told():
    write_pair(FLOATS, {"core:trailing_bytes": 8000})
    check("r", samples=X[:-1000], warnings=["leave 8000 bytes"])


def tar_header(kind, size):
    entry = tarfile.TarInfo("a")
    entry.type, entry.size = kind, size
    return entry.tobuf(tarfile.GNU_FORMAT)


def zipped(file, *names):
    with zipfile.ZipFile(file, "w") as archive:
        for name in names:
            archive.writestr(name, FLOATS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"global": {"core:datatype": "cf32_le"}}', "is SigMF metadata, and not samples"),
        (b"Dear reader,\nno samples here.\n", "has no rows of numbers"),
        (text("{i},{q}", "magnitude,phase_rad\n").encode(), "line 2: .* magnitude and a phase"),
        (text("{i},{q},{i}").encode(), "line 1: it is unclear which columns"),
        (written(np.savetxt, PAIRS[:900].T), "900 columns; transpose"),
        (b"1,234;987\n-2,001;15\n", "groups thousands"),
        (written(np.save, np.zeros((3, 50))), "is 3 x 50 real numbers"),
        (written(np.save, np.array([None])), "does not hold plain numbers"),
        (written(np.save, X)[:40], "header that is damaged"),
        (written(savemat, {"a": "text"}), "holds no array of numbers"),
        (KNOWN["mat73"][:900], "is damaged"),
        (KNOWN["coco"][:-900], "is damaged"),
        (written(zipped, "\xe9").replace("\xe9".encode(), b"\xbe\xbe", 1), "header is not valid"),
        (tar_header(tarfile.XHDTYPE, 2**32), "claims 4294967296 bytes"),
        (written(zipped, "a", "b"), "holds 2 files"),
        (written(zipped, "[Content_Types].xml", "b"), "save it as CSV"),
        (b"Filetype: Flipper SubGhz RAW File\nRAW_Data: 5 -5\n", "no I and Q"),
        (b"\x28\xb5\x2f\xfd" + SHORTS, "zstd -dc"),
        (b"\x09\x07\x02\0\x04strt\x0b" + SHORTS, "File Meta Sink's header that is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_known_but_unusable_is_explained(content, cause):
    Path("r.cf32").write_bytes(content)
    with pytest.raises(ValueError, match=rf"^r\.cf32.* {cause}"):
        opened("r.cf32")


def test_a_wrong_variable_is_explained():
    Path("r.mat").write_bytes(written(savemat, {"signal": X}))
    Path("r.npy").write_bytes(KNOWN["npy"])
    for name, cause in (("r.mat", "did you mean 'signal'"), ("r.npy", "--variable is for")):
        with pytest.raises(ValueError, match=cause):
            opened(name, variable="signl")


LARGE = {
    "npy": lambda x: written(np.save, np.stack([x.real, x.imag])),
    "mat": lambda x: written(savemat, {"x": x}, do_compression=True),
    "mat73": lambda x: mat73({"x": x}),
    "coco": lambda x: coco(x.tobytes()),
    "text": lambda x: b"0.00000000000000000000000000000,0\n" * (len(x) // 2),
}


@pytest.mark.parametrize("kind", LARGE)
def test_memory_stays_far_below_the_files_size(kind):
    samples = np.zeros(2**20, complex)
    Path("r").write_bytes(LARGE[kind](samples))
    tracemalloc.start()
    with opened("r") as reader:
        size = sum(map(len, iter(lambda: reader.read(2**16), b"")))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert size == samples.nbytes // (1 + (kind == "text"))
    assert peak < samples.nbytes / 2
