# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells what holds a recording's samples: by its first bytes, and failing those by its name."""

import posixpath
from collections.abc import Callable
from dataclasses import replace

from ..inputs.errors import InputError
from . import archive, arrays, file_meta, hdf5, matlab, npy, sdriq, text, wav
from .byte_source import ByteSource
from .contents import Contents, remainder
from .metadata import Metadata
from .names import COMPRESSED, Container, Recording, container_named
from .sample_formats import format_named

START_BYTES = 512
_MOST_WRAPPERS = 3
_EXPORT = "export I and Q as SigMF, WAV or raw samples"
# What is known by its first bytes, but not read: what it is, and the cure.
_FOREIGN = {
    b"Octave-1-": "in Octave's own format; save it with -v7",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; pipe it in through zstd -dc",
    b"7z\xbc\xaf\x27\x1c": "a 7-Zip archive; unpack it",
    b"Rar!\x1a\x07": "a RAR archive; unpack it",
    b"RIFX": "a big-endian WAV file; convert it to a little-endian one",
    b"riff\x2e\x91\xcf\x11": "a Wave64 file; convert it to WAV or RF64",
    b"fLaC": "a FLAC file; convert it to WAV",
    b"OggS\0": f"an Ogg file; {_EXPORT}",
    b"BLUEEEEI": f"a MIDAS Blue file; {_EXPORT}",
    b"BLUEIEEE": f"a MIDAS Blue file; {_EXPORT}",
    b"TDSm": f"a TDMS file; {_EXPORT}",
    b"{TYPE:": f"a Rohde & Schwarz waveform; {_EXPORT}",
    b"Filetype: Flipper": "a Flipper Zero file, which holds pulse lengths and no I and Q",
    b"\xd0\xcf\x11\xe0\xa1\xb1": "an Office document; save it as CSV",
    b"\x89PNG\r\n": "a picture",
    b"%PDF-": "a PDF document",
}


class Opening:
    """Follows wrappers down to the samples, and keeps any SigMF metadata that it meets."""

    def __init__(self, recording: Recording, metadata: Metadata | None) -> None:
        self.metadata = metadata
        self.is_bare = False
        self._recording = recording
        self._given = recording.sample_format if recording.is_format_given else None
        self._has_variables = False

    def contents(self, source: ByteSource, headers: ByteSource | None = None) -> Contents:
        """`headers` are the detached ones of a File Meta Sink."""
        recording = self._recording
        if headers and not _recognised(source.peek(START_BYTES)):
            contents = file_meta.read_detached(headers, source, self._given)
        else:
            contents = self._open(source, recording.data, recording.container, 0)
        if recording.variable is not None and not self._has_variables:
            raise InputError(f"--variable is for .mat, .npz and HDF5 files, and not {source.label}")
        if self._given and contents.is_converted:
            warning = f"{source.label} tells the type of its numbers, so --format has no effect"
            return replace(contents, warnings=(*contents.warnings, warning))
        return replace(contents, sample_format=self._given) if self._given else contents

    def _open(self, source: ByteSource, name: str, named: Container | None, depth: int) -> Contents:
        if depth > _MOST_WRAPPERS:
            raise InputError(
                f"{source.label} is packed more than {_MOST_WRAPPERS} times; unpack it"
            )
        if self.metadata and not depth:
            return self._sigmf(source, self.metadata)
        start = source.peek(START_BYTES)
        stem, suffix = posixpath.splitext(name)
        if archive.is_compressed(start):
            inner = stem if suffix.lower() in COMPRESSED else name
            return self._open(archive.decompressed(source), inner, named, depth + 1)
        if archive.is_archive(start) or named == "archive":
            return self._archive(source, named == "archive", depth)
        for magic, what in _FOREIGN.items():
            if start.startswith(magic):
                raise InputError(f"{source.label} is {what}")
        by_name = None if self._given else container_named(suffix[1:])
        if kind := _recognised(start) or named or by_name:
            return self._read(kind, source)
        self.is_bare = True
        return remainder(source, format_named(suffix[1:]) or self._recording.sample_format)

    def _read(self, kind: Container, source: ByteSource) -> Contents:
        label, variable = source.label, self._recording.variable
        self._has_variables = kind in ("mat", "hdf5")
        match kind:
            case "wav":
                return wav.read(source, self._given)
            case "sdriq":
                return sdriq.read(source)
            case "file-meta":
                return file_meta.read_inline(source, self._given)
            case "npy":
                return npy.read(source.whole_file(), label)
            case "mat":
                return matlab.read(source.whole_file(), label, variable)
            case "hdf5":
                return hdf5.read(source.whole_file(), label, variable, source.stack)
            case _:
                return text.read(source)

    def _sigmf(self, source: ByteSource, metadata: Metadata) -> Contents:
        """A file with a header of its own is read by that, unless the metadata steps over it."""
        self.metadata = metadata
        contents = metadata.contents(source, self._given)
        start = b"" if metadata.has_headers else source.peek(START_BYTES)
        if kind := _recognised(start):
            own = self._read(kind, source)
        elif archive.is_compressed(start):
            return metadata.contents(archive.decompressed(source), self._given)
        else:
            return contents
        return replace(own, sample_rate=contents.sample_rate or own.sample_rate)

    def _archive(self, source: ByteSource, must_be_sigmf: bool, depth: int) -> Contents:
        label, members = source.label, archive.members_of(source)
        if must_be_sigmf or archive.has_sigmf(members):
            metadata, member = archive.sigmf_in(members, label)
            return self._sigmf(archive.opened(member, label, source.stack), metadata)
        if members and all(name.endswith(".npy") for name in members):
            self._has_variables = True
            return arrays.choose(npy.arrays_in(members, label), label, self._recording.variable)
        if "[Content_Types].xml" in members or "mimetype" in members:
            raise InputError(f"{label} is an office document; save it as CSV")
        if len(members) > 1:
            raise InputError(archive.several(label, list(members), "files"))
        if not members:
            raise InputError(f"{label} is an archive that holds no file")
        ((name, member),) = members.items()
        return self._open(archive.opened(member, label, source.stack), name, None, depth + 1)


def _recognised(start: bytes) -> Container | None:
    signs: dict[Container, Callable[[bytes], bool]] = {
        "wav": wav.matches,
        "npy": npy.matches,
        "hdf5": hdf5.matches,
        "mat": matlab.matches,
        "file-meta": file_meta.matches,
        "sdriq": sdriq.matches,
        "text": text.matches,
    }
    return next((kind for kind, matches in signs.items() if matches(start)), None)
