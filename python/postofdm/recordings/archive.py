# SPDX-License-Identifier: GPL-3.0-or-later
"""Archives and compressed files, read in place. No member's name ever becomes a path."""

import bz2
import gzip
import lzma
import posixpath
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from ..inputs.errors import InputError
from ..inputs.text_files import LARGEST_TEXT_BYTES, decode_text
from .byte_source import ByteSource
from .metadata import Metadata
from .names import DATA, META

MOST_MEMBERS = 10_000
_MOST_SPARSENESS = 1000
_LARGEST_TAR_HEADER = 2**20
_TAR_HEADERS = (b"L", b"K", b"x", b"X", b"g")
_ZIP = b"PK\x03\x04"
_BZIP2 = re.compile(rb"BZh[1-9]1AY&SY")
_XZ = b"\xfd7zXZ\0"


@dataclass(frozen=True)
class Member:
    size: int
    open: Callable[[], Any]


def is_archive(start: bytes) -> bool:
    return start.startswith(_ZIP) or start[257:262] == b"ustar"


def is_compressed(start: bytes) -> bool:
    # Samples start with gzip's three bytes now and then, but do not go on as it does.
    with suppress(zlib.error):
        if start.startswith(b"\x1f\x8b\x08"):
            zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(start, 1)
            return True
    return start.startswith(_XZ) or _BZIP2.match(start) is not None


def decompressed(source: ByteSource) -> ByteSource:
    start = source.peek(10)
    packed: Any = source
    file: Any
    if start.startswith(_XZ):
        file = lzma.LZMAFile(packed)  # noqa: SIM115
    else:
        file = bz2.BZ2File(packed) if _BZIP2.match(start) else gzip.GzipFile("", "rb", 0, packed)
    return ByteSource(
        source.stack.enter_context(file), source.label, source.stack, None, source.can_seek
    )


def members_of(source: ByteSource) -> dict[str, Member]:
    """The regular files of a tar or zip archive, by name."""
    file = source.seekable_file()
    listed: list[tuple[str, Member | None]]
    listed = _guarded(list, islice(_members(file, source.stack), MOST_MEMBERS + 1))
    if len(listed) > MOST_MEMBERS:
        raise InputError(f"{source.label} has more than {MOST_MEMBERS} members")
    # macOS adds a "._" twin to each file.
    return {
        name: member
        for name, member in listed
        if member and not posixpath.basename(name).startswith("._")
    }


def opened(member: Member, label: str, stack: ExitStack) -> ByteSource:
    return ByteSource(stack.enter_context(member.open()), label, stack, member.size, True)


def has_sigmf(members: dict[str, Member]) -> bool:
    return any(name.lower().endswith(META) for name in members)


def sigmf_in(members: dict[str, Member], label: str) -> tuple[Metadata, Member]:
    """The metadata and the samples of the archive's one recording."""
    found = [name for name in members if name.lower().endswith(META)]
    if not found:
        raise InputError(f"{label} holds no {META} file")
    if len(found) > 1:
        raise InputError(several(label, found, "recordings"))
    name = found[0]
    with members[name].open() as meta:
        origin = f"{label}, member {name!r:.200}"
        metadata = Metadata(decode_text(meta.read(LARGEST_TEXT_BYTES + 1), origin), origin)
    data = name[: -len(META)] + DATA
    if metadata.dataset:
        data = posixpath.join(posixpath.dirname(name), metadata.dataset)
    for name, member in members.items():
        if name.lower() == data.lower():
            return metadata, member
    raise InputError(f"{label} lacks its samples: it has no regular file {data!r:.200}")


def several(label: str, names: list[str], what: str) -> str:
    return (
        f"{label} holds {len(names)} {what}, such as {names[0]!r:.200} and {names[1]!r:.200}; "
        "unpack it, and name one"
    )


def _guarded(function: Callable[[Any], Any], argument: Any) -> Any:
    """On a damaged header, tarfile and zipfile let through whatever its values raise."""
    try:
        return function(argument)
    except (ValueError, OverflowError, IndexError, struct.error) as error:
        raise tarfile.ReadError(f"a member's header is not valid ({error})") from None


class _TarInfo(tarfile.TarInfo):
    def _proc_member(self, tar: tarfile.TarFile) -> Any:
        """tarfile takes a long name or an extended header into memory, whatever size it claims."""
        if self.size < 0 or (self.size > _LARGEST_TAR_HEADER and self.type in _TAR_HEADERS):
            raise tarfile.ReadError(f"a member's header claims {self.size} bytes")
        return super()._proc_member(tar)  # type: ignore[misc]


def _members(file: Any, stack: ExitStack) -> Iterator[tuple[str, Member | None]]:
    """None stands for what is no regular file."""
    is_zip = file.read(4) == _ZIP
    file.seek(0)
    if is_zip:
        zipped = stack.enter_context(zipfile.ZipFile(file))
        for entry in zipped.infolist():
            member = Member(entry.file_size, partial(_guarded, zipped.open, entry))
            yield entry.filename, None if entry.filename.endswith("/") else member
    else:
        tar = stack.enter_context(tarfile.TarFile(fileobj=file, tarinfo=_TarInfo))
        for info in tar:
            # A member that is nearly all holes could claim any size.
            stored = sum(size for _, size in getattr(info, "sparse", None) or [(0, info.size)])
            is_whole = info.isreg() and 0 <= info.size <= _MOST_SPARSENESS * stored
            yield (
                info.name,
                Member(info.size, partial(_guarded, tar.extractfile, info)) if is_whole else None,
            )
