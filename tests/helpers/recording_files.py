# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as other tools write them, made without this module."""

import io
import json
import struct
import tarfile
import zlib
from pathlib import Path

import h5py
import numpy as np
import pmt
from gnuradio import blocks, gr


def stored(samples, datatype):
    """The bytes of a SigMF datatype such as ci16_be."""
    name, _, order = datatype.partition("_")
    kind, bits = name[1], int(name[2:])
    values = np.asarray(samples, complex).view(float)
    if kind != "f":
        values = np.rint((values + (kind == "u")) * 2.0 ** (bits - 1))
    return values.astype(f"{'>' if order == 'be' else '<'}{kind}{bits // 8}").tobytes()


def meta(changes=(), captures=({},)):
    fields = {"core:datatype": "cf32_le", "core:version": "1.0.0", **dict(changes)}
    captures = [{"core:sample_start": 0, **capture} for capture in captures]
    return json.dumps({"global": fields, "captures": captures}).encode()


def write_pair(data, changes=(), captures=({},)):
    Path("r.sigmf-meta").write_bytes(meta(changes, captures))
    Path("r.sigmf-data").write_bytes(data)


def write_tar(name, members, mode="w"):
    """A member given as text is a symbolic link."""
    with tarfile.open(name, mode) as tar:
        for member, content in members.items():
            entry = tarfile.TarInfo(member)
            if isinstance(content, str):
                entry.type, entry.linkname = tarfile.SYMTYPE, content
                tar.addfile(entry)
            else:
                entry.size = len(content)
                tar.addfile(entry, io.BytesIO(content))


def chunk(name, content, size=None):
    size = len(content) if size is None else size
    return name + struct.pack("<I", size) + content + bytes(len(content) % 2)


def wav(data, bits=16, coding=1, rate=7_680_000, channels=2, extensible=False, size=None, more=b""):
    frame = channels * bits // 8
    tag = 0xFFFE if extensible else coding
    description = struct.pack("<HHIIHH", tag, channels, rate, rate * frame, frame, bits)
    if extensible:
        description += struct.pack("<HHIH", 22, bits, 3, coding)
        description += bytes.fromhex("000000001000800000aa00389b71")
    body = more + chunk(b"fmt ", description) + chunk(b"auxi", bytes(165))
    body += chunk(b"data", data, size)
    return chunk(b"RIFF", b"WAVE" + body)


def sdriq(data, bits=16, rate=7_680_000):
    header = struct.pack("<IQQII", rate, 915_000_000, 1_700_000_000_000, bits, 0)
    return header + struct.pack("<I", zlib.crc32(header)) + data


def written(write, *values, **options):
    """The bytes that a function such as np.save or savemat writes."""
    write(file := io.BytesIO(), *values, **options)
    return file.getvalue()


def coco(data):
    """As Universal Radio Hacker compresses: a tar of one temporary file, under bzip2."""
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:bz2") as tar:
        entry = tarfile.TarInfo("tmp/tmpk3v9x1_a")
        entry.size = len(data)
        tar.addfile(entry, io.BytesIO(data))
    return file.getvalue()


def mat73(variables):
    """HDF5 behind MATLAB's 512 bytes, with the axes reversed and complex numbers as records."""
    with h5py.File(file := io.BytesIO(), "w", userblock_size=512) as opened:
        for name, value in variables.items():
            values = np.ascontiguousarray(np.atleast_2d(value).T)
            if values.dtype.kind == "c":
                values = values.view([(part, values.real.dtype) for part in ("real", "imag")])
            packing = "gzip" if values.size > 1 else None
            dataset = opened.create_dataset(name, data=values, compression=packing)
            dataset.attrs["MATLAB_class"] = np.bytes_("double")
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM" + file.getvalue()[128:]


def write_file_meta(name, data, kind="FLOAT", item=8, is_complex=True, tags=(), **options):
    """By GNU Radio's own block. `tags` are an item's number, a key and a value."""
    settings = {"rate": 7.68e6, "segment": 1_000_000, "detached": False} | options
    tags = [gr.python_to_tag((at, pmt.intern(key), pmt.to_pmt(value))) for at, key, value in tags]
    extra = pmt.dict_add(pmt.make_dict(), pmt.intern("site"), pmt.intern("roof"))
    sink = blocks.file_meta_sink(
        *(item, str(name), settings["rate"], 1, getattr(blocks, f"GR_FILE_{kind}"), is_complex),
        *(settings["segment"], extra, settings["detached"]),
    )
    top = gr.top_block()
    top.connect(blocks.vector_source_b(np.frombuffer(data, "u1"), False, item, tags), sink)
    top.run()
    sink.close()
