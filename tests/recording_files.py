# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as other tools write them, made with numpy and struct alone."""

import io
import json
import struct
import tarfile
from pathlib import Path

import numpy as np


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
