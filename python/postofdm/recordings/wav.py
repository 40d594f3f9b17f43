# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files: I is the left channel, and Q the right.

Python's wave module reads neither floats nor RF64, and scipy's reader no pipe.
"""

import re
import struct

from ..inputs.errors import InputError
from .byte_source import ByteSource, Pieces
from .contents import MOST_CHANNELS, Contents, Warn, cut_short, runs_on, stated_rate
from .sample_formats import CS24, SampleFormat, format_named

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
_START_BYTES = 12
# Samples may look like a name, but hardly like a name and then a size below 16 MiB.
_CHUNK = re.compile(rb"data.{4}|[A-Za-z_][\w ]{3}.{3}\0", re.DOTALL)


def matches(start: bytes) -> bool:
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def read(source: ByteSource, given: SampleFormat | None) -> Contents:
    """With a `given` format, the header need not describe I and Q."""
    description, size = _header(source)
    if len(description) < 16:
        raise InputError(f"{source.label} has no WAV format chunk before its samples")
    coding, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", description)
    if coding == _EXTENSIBLE:
        coding = int.from_bytes(description[24:26], "little")
    pairs, is_odd = divmod(channels, 2)
    if is_odd or not 1 <= pairs <= MOST_CHANNELS:
        if not given:
            raise InputError(
                f"{source.label} has {channels} channel(s), but must have two: I and Q; if it "
                "holds them in turn, give its --format"
            )
        pairs = 1
    sample_format = given or _FORMATS.get((coding, (bits + 7) // 8))
    if sample_format is None:
        raise InputError(
            f"{source.label} has the WAV coding {coding} with {bits} bits, but must hold integers "
            "of 8 to 32 bits, or floats"
        )
    start, expected = source.position, source.rest
    if size is not None and expected is not None and size < expected:
        source.seek(start + size)
        expected = size if _has_chunk(source) else expected

    def pieces(warn: Warn) -> Pieces:
        source.seek(start)
        return _samples(source, description, size, warn)

    return Contents(sample_format, pieces, expected, source.can_seek, stated_rate(rate), pairs)


def _header(source: ByteSource) -> tuple[bytes, int | None]:
    """Reads up to the first sample. Returns the format chunk, and the samples' size if set."""

    def take(count: int) -> bytes:
        if len(data := source.read(count)) < count:
            raise InputError(f"{source.label} ends within its WAV header, before any sample")
        return data

    if not matches(take(_START_BYTES)):
        raise InputError(
            f"{source.label} is not a little-endian WAV file; for bare samples, give their --format"
        )
    chunks: dict[bytes, bytes] = {}
    for _ in range(MOST_CHUNKS):
        name, size = struct.unpack("<4sI", take(8))
        if name == b"data":
            if size == 0xFFFFFFFF:
                size = int.from_bytes(chunks.get(b"ds64", b"")[8:16], "little")
            return chunks.get(b"fmt ", b""), None if size in _UNKNOWN_SIZES else size
        rest = size + size % 2
        chunks[name] = take(min(rest, 64))
        for done in range(len(chunks[name]), rest, 2**16):
            take(min(rest - done, 2**16))
    raise InputError(f"{source.label} has no samples within its first {MOST_CHUNKS} WAV chunks")


def _samples(source: ByteSource, description: bytes, size: int | None, warn: Warn) -> Pieces:
    """Also those beyond a stale length, in later chunks, and in files that were joined on."""
    while True:
        start = source.position
        yield from source.pieces(size)
        if size is None:
            return
        if source.position - start < size:
            return warn(cut_short(source.label, source.position - start, size))
        yield from source.wait(_START_BYTES + 1)
        if size % 2 and _CHUNK.match(source.peek(9)[1:]):
            source.read(1)
        if source.peek(2)[1:] and not _has_chunk(source):
            warn(runs_on(source.label, size))
            size = None
            continue
        while _has_chunk(source) and source.peek(4) != b"data" and not matches(source.peek(12)):
            skipped = int.from_bytes(source.read(8)[4:], "little")
            yield from source.skip(skipped + skipped % 2)
        if not _has_chunk(source):
            break
        if source.peek(4) == b"data":
            size = int.from_bytes(source.read(8)[4:], "little")
            continue
        following, size = _header(source)
        if following != description:
            return warn(f"{source.label} goes on with a WAV file of another format, left unread")
    if source.peek(2)[1:]:
        warn(f"{source.label} has bytes after its last WAV chunk, which were left unread")


def _has_chunk(source: ByteSource) -> bool:
    start = source.peek(_START_BYTES)
    if not _CHUNK.match(start):
        return matches(start)
    rest = source.rest
    fits = rest is None or int.from_bytes(start[4:8], "little") <= rest - 8
    return fits or start[:4] in (b"data", b"LIST")
