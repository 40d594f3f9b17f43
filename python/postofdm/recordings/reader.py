# SPDX-License-Identifier: GPL-3.0-or-later
"""The bytes of a recording's samples, whatever holds them."""

import os
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Self

from ..files.streams import PIPE, input_label, open_input
from ..inputs.errors import InputError
from ..inputs.text_files import read_text
from ..profiles import Profile
from . import file_meta
from .byte_source import DAMAGE, ByteSource, Pieces, cause_of
from .containers import START_BYTES, Opening
from .metadata import Metadata
from .names import DATA, META, Recording, existing

_MOST_WARNINGS = 100


class RecordingReader:
    """An open recording. `size` is the number of bytes that hold samples, if that is known.

    It gives the frames of all its channels. A bare recording has nothing but its name to tell its
    format.
    """

    def __init__(self, recording: Recording) -> None:
        recording, metadata, doubts = _with_metadata(recording)
        with ExitStack() as stack:
            headers = None
            if not metadata:
                recording, headers = _with_detached_headers(recording, stack)
            self.recording = recording
            self.label = input_label(recording.data)
            source, opening = _source(recording.data, stack), Opening(recording, metadata)
            try:
                self.contents = opening.contents(source, headers)
            except DAMAGE as error:
                if getattr(error, "filename", None):
                    raise
                what = "not a SigMF archive, or is " * (recording.container == "archive")
                raise InputError(f"{self.label} is {what}damaged: {cause_of(error)}") from None
            self._open_files = stack.pop_all()
        self.metadata, self.is_bare = opening.metadata, opening.is_bare
        self.size = self.contents.size
        self._first_warnings = (*doubts, *self.contents.warnings)
        self._rest: memoryview
        self.rewind()

    def profile(self) -> Profile | None:
        """The profile that the recording carries, if any."""
        return self.metadata.profile() if self.metadata else None

    def read(self, most: int) -> bytes | None:
        """Up to `most` bytes. Empty at the end, and None if none are there yet."""
        parts: list[memoryview] = []
        # What a pipe has brought goes on at once. A file is cut alike in every run.
        while most and (self._rest or self.contents.can_rewind or not parts):
            if not self._rest:
                if (piece := self._next_piece()) is None:
                    return b"".join(parts) or None
                if not piece:
                    break
                self._rest = memoryview(piece)
            parts.append(self._rest[:most])
            self._rest, most = self._rest[most:], most - len(parts[-1])
        return b"".join(parts)

    def rewind(self) -> None:
        """Go back to the first sample. A pipe cannot."""
        self.warnings = list(self._first_warnings)
        self._pieces: Pieces | None = None
        self._rest = memoryview(b"")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._open_files.close()

    def _next_piece(self) -> bytes | None:
        try:
            self._pieces = self._pieces or self.contents.pieces(self._warn)
            return next((piece for piece in self._pieces if piece != b""), b"")
        except (*DAMAGE, ValueError) as error:
            self._warn(f"{self.label} could not be read to its end: {cause_of(error)}")
            self._pieces = iter(())
            return b""

    def _warn(self, message: str) -> None:
        if message not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(message)


def _source(name: str, stack: ExitStack) -> ByteSource:
    file, label = stack.enter_context(open_input(name)), input_label(name)
    if file.isatty():
        raise InputError(f"{label} is a terminal; pipe samples in, or name a recording")
    return ByteSource.of_file(file, label, stack)


def _with_metadata(recording: Recording) -> tuple[Recording, Metadata | None, list[str]]:
    """Follows core:dataset both ways: from metadata to its samples, and from samples back."""
    name = Path(recording.name)
    beside = name.with_name(name.stem + META)
    if name.suffix and beside != name and beside.is_file():
        # Metadata that does not claim this file is none of its business, even if it is broken.
        with suppress(ValueError):
            metadata = Metadata(read_text(beside), str(beside))
            if metadata.dataset == name.name:
                return replace(recording, data=recording.name, meta=str(beside)), metadata, []
    found = existing(recording)
    if found.meta is None:
        return found, None, []
    try:
        metadata = Metadata(read_text(Path(found.meta)), found.meta)
        dataset = metadata.dataset
    except InputError as error:
        if not (recording.is_format_given and name.suffix.lower() == DATA):
            raise
        return recording, None, [f"{error}; the samples were read without it"]
    if dataset:
        found = replace(found, data=str(Path(found.meta).absolute().with_name(dataset)))
    return found, metadata, []


def _with_detached_headers(
    recording: Recording, stack: ExitStack
) -> tuple[Recording, ByteSource | None]:
    """A File Meta Sink's NAME.hdr belongs to NAME, whichever of the two is named."""
    data = recording.data.removesuffix(file_meta.DETACHED)
    name = data + file_meta.DETACHED
    if data != PIPE and os.path.isfile(name):  # noqa: PTH113
        headers = _source(name, stack)
        if file_meta.matches(headers.peek(START_BYTES)):
            return replace(recording, data=data, meta=name), headers
    return recording, None
