# SPDX-License-Identifier: GPL-3.0-or-later
"""The header of a two-channel WAV file: I is the left channel, and Q the right.

Python's wave module reads neither floats nor RF64, and scipy's reader no pipe.
"""

import struct
from typing import IO

from .contents import Contents
from .sample_formats import CS24, format_named

MOST_CHUNKS = 1000
_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMATS = {
    (_PCM, 1): format_named("cu8"),
    (_PCM, 2): format_named("cs16"),
    (_PCM, 3): CS24,
    (_PCM, 4): format_named("cs32"),
    (_FLOAT, 4): format_named("cf32"),
    (_FLOAT, 8): format_named("cf64"),
}
# What programs write while they do not know the length, and leave if they are killed.
_UNKNOWN_SIZES = (0, 0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF)


def read_header(file: IO[bytes], label: str, file_size: int | None) -> Contents:
    """Read up to the first sample, without seeking. A pipe has no `file_size`."""

    def take(count: int) -> bytes:
        data = b""
        while len(data) < count:
            if not (more := file.read(count - len(data))):
                raise ValueError(f"{label} ends within its WAV header, before any sample")
            data += more
        return data

    start = take(12)
    if start[:4] not in (b"RIFF", b"RF64", b"BW64") or start[8:] != b"WAVE":
        raise ValueError(
            f"{label} is not a little-endian WAV file; for bare samples, give their --format"
        )
    chunks: dict[bytes, bytes] = {}
    for _ in range(MOST_CHUNKS):
        name, size = struct.unpack("<4sI", take(8))
        if name == b"data":
            if size == 0xFFFFFFFF:
                size = int.from_bytes(chunks.get(b"ds64", b"")[8:16], "little")
            room = None if file_size is None else file_size - file.tell()
            return _contents(label, chunks.get(b"fmt ", b""), size, room)
        rest = size + size % 2
        chunks[name] = take(min(rest, 64))
        for done in range(len(chunks[name]), rest, 2**16):
            take(min(rest - done, 2**16))
    raise ValueError(f"{label} has no samples within its first {MOST_CHUNKS} WAV chunks")


def _contents(label: str, description: bytes, size: int, room: int | None) -> Contents:
    if len(description) < 16:
        raise ValueError(f"{label} has no WAV format chunk before its samples")
    coding, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", description)
    if coding == _EXTENSIBLE:
        coding = int.from_bytes(description[24:26], "little")
    if channels != 2:
        raise ValueError(f"{label} has {channels} channel(s), but must have two: I and Q")
    sample_format = _FORMATS.get((coding, (bits + 7) // 8))
    if sample_format is None:
        raise ValueError(
            f"{label} has the WAV coding {coding} with {bits} bits, but must hold integers of 8 to "
            "32 bits, or floats"
        )
    # Beyond 4 GiB, some programs let the size wrap around.
    if size in _UNKNOWN_SIZES or (room or 0) - size >= 2**32:
        return Contents(sample_format, rate or None)
    is_short = room is not None and room < size
    warning = f"{label} is cut short: it has {room} of the {size} bytes that its header announces"
    return Contents(sample_format, rate or None, end=size, warnings=(warning,) * is_short)
