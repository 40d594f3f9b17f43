# SPDX-License-Identifier: GPL-3.0-or-later
"""The bytes of a file, a pipe or an archive's member, with a look ahead."""

import array
import fcntl
import io
import lzma
import os
import select
import stat
import tarfile
import tempfile
import termios
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import IO, Self

from ..files.atomic import errors_named
from ..files.streams import is_ready
from ..system import interrupts

PIECE_BYTES = 2**19
_UNPACKED_BYTES = 2**16
# What reading damaged data raises. The last two stand for encryption and unknown compression.
DAMAGE = (
    *(OSError, EOFError, tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(MemoryError, RuntimeError, NotImplementedError),
)

Pieces = Iterator[bytes | None]
"""None says that a pipe is silent for now, so that the reader can attend to other things."""


def cause_of(error: Exception) -> str:
    cause = str(getattr(error, "strerror", None) or error).partition("\n")[0].rstrip(":")
    return cause or type(error).__name__


class ByteSource:
    """`size` is None where only reading tells it. What it opens is closed with `stack`."""

    def __init__(
        self, file: IO[bytes], label: str, stack: ExitStack, size: int | None, can_seek: bool
    ) -> None:
        self.label = label
        self.stack = stack
        self.size = size
        self.can_seek = can_seek
        self.position = 0
        self._file = file
        self._is_direct = isinstance(file, io.FileIO)
        # A shell may hand over a file that was partly read.
        self._origin = file.tell() if can_seek and self._is_direct else 0
        self._ahead = b""
        self._used = 0

    @classmethod
    def of_file(cls, file: io.FileIO, label: str, stack: ExitStack) -> Self:
        status = os.fstat(file.fileno())
        is_regular = stat.S_ISREG(status.st_mode)
        size = status.st_size - file.tell() if is_regular else None
        return cls(file, label, stack, size, is_regular)

    @property
    def is_pipe(self) -> bool:
        return self._is_direct and not self.can_seek

    @property
    def rest(self) -> int | None:
        return None if self.size is None else max(0, self.size - self.position)

    def wait(self, count: int) -> Iterator[None]:
        """Yields while a pipe is silent, until `count` bytes are at hand or the end has come."""
        while (missing := count - len(self._ahead) + self._used) > 0:
            if (more := self._fetch(max(missing, 2**12))) is None:
                yield None
            elif more:
                self._ahead, self._used = self._ahead[self._used :] + more, 0
            else:
                return

    def peek(self, count: int) -> bytes:
        """The next bytes, which stay unread. Fewer only at the end, or after an interrupt."""
        for _ in self.wait(count):
            if interrupts.requested():
                break
        return self._ahead[self._used : self._used + count]

    def read(self, count: int) -> bytes:
        data = self.peek(count)
        self._used += len(data)
        self.position += len(data)
        return data

    def pieces(self, count: int | None = None) -> Pieces:
        """The next `count` bytes, or all, as they come."""
        while count is None or count > 0:
            most = PIECE_BYTES if count is None else min(count, PIECE_BYTES)
            if at_hand := len(self._ahead) - self._used:
                data: bytes | None = self.read(min(most, at_hand))
            elif (data := self._fetch(most)) == b"":
                return
            else:
                self.position += len(data or b"")
            if count is not None:
                count -= len(data or b"")
            yield data

    def skip(self, count: int | None = None) -> Iterator[None]:
        return (None for piece in self.pieces(count) if piece is None)

    def seek(self, position: int) -> None:
        if position != self.position:
            self._file.seek(self._origin + position)
            self._ahead, self._used, self.position = b"", 0, position

    def seekable(self) -> bool:
        """With `read` and `seek`, all that a decompressor asks of a file."""
        return self.can_seek

    def seekable_file(self) -> IO[bytes]:
        """All the bytes, for a format that is not read in order. Those of a pipe are copied."""
        if not self.can_seek or self._origin:
            return self._copy()
        self._file.seek(0)
        return self._file

    def whole_file(self) -> io.FileIO:
        """The same, as a file of the system: what is packed is copied too."""
        file = self.seekable_file() if self._is_direct else self._copy()
        return io.FileIO(file.fileno(), closefd=False)

    def _copy(self) -> IO[bytes]:
        copy = self.stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        for piece in self.pieces():
            with errors_named(f"a copy of {self.label} in {tempfile.gettempdir()}"):
                copy.write(piece or b"")
                copy.flush()
        copy.seek(0)
        return copy

    def _fetch(self, most: int) -> bytes | None:
        if isinstance(self._file, io.BufferedIOBase):
            # A longer read would lose what it has unpacked if it then meets damage.
            return self._file.read1(min(most, _UNPACKED_BYTES))
        if not self.is_pipe:
            return self._file.read(most)
        if not is_ready(self._file.fileno(), select.POLLIN):
            return None
        # Asking a pipe for more than it holds shrinks a large block, which fragments the heap.
        waiting = array.array("i", [0])
        with suppress(OSError):
            fcntl.ioctl(self._file.fileno(), termios.FIONREAD, waiting)
        return self._file.read(min(most, waiting[0] or most))
