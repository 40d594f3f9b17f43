# SPDX-License-Identifier: GPL-3.0-or-later
"""The layout of a file-transfer packet.

Every packet describes the whole file, so no packet matters more than another: any one of them
tells a receiver which others it lacks.
"""

import hashlib
import struct
from dataclasses import dataclass
from typing import IO, NamedTuple

from ..inputs.errors import InputError

MARKER = 0xF7
FORMAT = 1
DIGEST_BYTES = 16
_LENGTH_BYTES = 6
_HEADER = struct.Struct(f">BB{DIGEST_BYTES}s{_LENGTH_BYTES}sI")
HEADER_BYTES = _HEADER.size
MOST_PACKETS = 2**32
BLOCK_BYTES = 2**18


@dataclass(frozen=True)
class Manifest:
    """What each packet says about its file. Packets with equal manifests belong together."""

    digest: bytes
    length: int
    chunk_bytes: int

    @property
    def packets(self) -> int:
        """An empty file takes one packet too."""
        return max(1, -(-self.length // self.chunk_bytes))

    def offset(self, number: int) -> int:
        return number * self.chunk_bytes

    def size(self, number: int) -> int:
        """The bytes of the file in packet `number`."""
        return min(self.chunk_bytes, self.length - self.offset(number))


class Chunk(NamedTuple):
    """The content of one packet."""

    manifest: Manifest
    number: int
    data: bytes


def chunk_bytes(packet_bytes: int) -> int:
    """The room for data in a packet of this size."""
    if packet_bytes <= HEADER_BYTES:
        raise InputError(
            f"packet_bytes is {packet_bytes}, but must be at least {HEADER_BYTES + 1} to send a "
            f"file: {HEADER_BYTES} bytes of each packet describe the file"
        )
    return packet_bytes - HEADER_BYTES


def digest_of(file: IO[bytes]) -> bytes:
    """The digest of the rest of a file: the first half of its SHA-256."""
    state = hashlib.sha256()
    while block := file.read(BLOCK_BYTES):
        state.update(block)
    return state.digest()[:DIGEST_BYTES]


def pack(chunk: Chunk) -> bytes:
    manifest, number, data = chunk
    length = manifest.length.to_bytes(_LENGTH_BYTES, "big")
    header = _HEADER.pack(MARKER, FORMAT, manifest.digest, length, number)
    return header + data.ljust(manifest.chunk_bytes, b"\0")


def unpack(packet: bytes) -> Chunk | None:
    """The inverse of `pack`, or None for anything that `pack` could not have made."""
    if len(packet) <= HEADER_BYTES:
        return None
    marker, version, digest, length, number = _HEADER.unpack_from(packet)
    manifest = Manifest(digest, int.from_bytes(length, "big"), len(packet) - HEADER_BYTES)
    if (marker, version) != (MARKER, FORMAT) or not number < manifest.packets <= MOST_PACKETS:
        return None
    end = HEADER_BYTES + manifest.size(number)
    return None if any(packet[end:]) else Chunk(manifest, number, packet[HEADER_BYTES:end])


def is_newer_format(packet: bytes) -> bool:
    """Whether a packet looks like a file transfer of a later release."""
    return len(packet) > 2 and packet[0] == MARKER and packet[1] > FORMAT
