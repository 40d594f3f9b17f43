# SPDX-License-Identifier: GPL-3.0-or-later
"""The sending end: a file, cut into packets."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from ..files.atomic import errors_named
from ..files.streams import input_label, open_input
from ..inputs.errors import InputError
from .packets import BLOCK_BYTES, MOST_PACKETS, Chunk, Manifest, chunk_bytes, digest_of, pack


class OutgoingFile:
    """The rest of a seekable `file`, as packets of `packet_bytes` each."""

    def __init__(self, file: IO[bytes], packet_bytes: int, label: str) -> None:
        self.label = label
        self._file = file
        self._start = file.tell()
        room = chunk_bytes(packet_bytes)
        with errors_named(label):
            digest = digest_of(file)
        self.manifest = Manifest(digest, file.tell() - self._start, room)
        if self.manifest.packets > MOST_PACKETS:
            raise InputError(
                f"{label} has {self.manifest.length} bytes, but packets of {packet_bytes} bytes "
                f"carry at most {room * MOST_PACKETS}; use larger packets"
            )

    def packets(self, repeat: int = 1) -> Iterator[bytes]:
        """All the packets in order, `repeat` times over."""
        with errors_named(self.label):
            for _ in range(repeat):
                self._file.seek(self._start)
                for number in range(self.manifest.packets):
                    data = self._file.read(self.manifest.size(number))
                    yield pack(Chunk(self.manifest, number, data))
            self._file.seek(self._start)
            unchanged = digest_of(self._file) == self.manifest.digest
        if not unchanged:
            raise OSError(f"{self.label} changed while it was being sent")


@contextmanager
def open_outgoing(name: str, packet_bytes: int) -> Iterator[OutgoingFile]:
    """The file or pipe `name`, ready to be sent.

    A pipe is first copied to a temporary file, since even the first packet needs the digest.
    """
    chunk_bytes(packet_bytes)
    label = input_label(name)
    with ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(open_input(name))
        if not file.seekable():
            with errors_named(f"the copy of {label} in {tempfile.gettempdir()}"):
                os.set_blocking(file.fileno(), True)
                copy = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(file, copy, BLOCK_BYTES)
                copy.seek(0)
            file = copy
        elif stat.S_ISCHR(os.fstat(file.fileno()).st_mode) and file.read(1):
            raise InputError(f"{label} has no end; pipe a part of it in, as with 'head -c 1M'")
        yield OutgoingFile(file, packet_bytes, label)
