# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that get their name only once they are whole.

Neither a full disk, an exception nor a kill leaves anything half-written under a final name.
"""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from ..inputs.errors import InputError

_OPEN_FILES = Path("/proc/self/fd")
_FULL_DISK = (errno.ENOSPC, errno.EDQUOT)


@contextmanager
def errors_named(name: object) -> Iterator[None]:
    """Make an OSError of the block name the file as the user knows it."""
    try:
        yield
    except OSError as error:
        error.filename, error.filename2 = str(name), None
        raise


class AtomicFile:
    """A new file that replaces `path` at `commit`, and vanishes if it is closed before that.

    `file` is open for reading and writing bytes. A symbolic link is written through, and a
    replaced file keeps its permissions.
    """

    def __init__(self, path: Path) -> None:
        with _refusal("cannot write", path):
            self.path = written_path(path)
            require_replaceable(self.path)
            self._draft = self.path.with_name(f".postofdm-{secrets.token_hex(8)}.tmp")
            descriptor = _open_unnamed(self.path.parent)
            self._unnamed = descriptor is not None
            if descriptor is None:
                descriptor = os.open(self._draft, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)
        self.file = os.fdopen(descriptor, "w+b")

    def write(self, data: bytes | memoryview) -> None:
        with errors_named(self.path):
            self.file.write(data)

    def sync(self) -> None:
        """Put the content on the disk. A disk that is too full shows here at the latest."""
        with errors_named(self.path):
            self.file.flush()
            os.fsync(self.file.fileno())

    def commit(self, suffix: str = "") -> Path:
        """Close the file and give it its name, with `suffix` appended. Returns that path."""
        path = self.path.with_name(self.path.name + suffix)
        self.sync()
        with errors_named(path):
            if self._unnamed:
                _link(self.file.fileno(), self._draft)
            # There may be no old file, and some file systems have no permissions.
            with suppress(OSError):
                shutil.copymode(path, self._draft)
            self.file.close()
            self._draft.replace(path)
        return path

    def close(self) -> None:
        # Closing retries a write that has already failed and been reported.
        with suppress(OSError):
            self.file.close()
        self._draft.unlink(missing_ok=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def write_file(path: Path, content: bytes | str) -> None:
    """Replace `path` by `content` in one step. Text is written as UTF-8."""
    with AtomicFile(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.commit()


def make_folder(path: Path) -> None:
    """Make a folder for results, with its parents, unless it is there."""
    with _refusal("cannot make the folder", path):
        path.mkdir(parents=True, exist_ok=True)


def written_path(path: Path) -> Path:
    """The file that writing `path` replaces: the one behind it, if it is a symbolic link."""
    return Path(os.path.realpath(path)) if path.is_symlink() else path


def require_replaceable(path: Path) -> None:
    with _refusal("cannot write", path):
        if not path.exists():
            return
    if not path.is_file():
        kind = "a folder" if path.is_dir() else "not a regular file"
        raise InputError(f"cannot write {path}: it is {kind}")
    if not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")


@contextmanager
def _refusal(words: str, path: Path) -> Iterator[None]:
    """Turn an OSError into the user's mistake, unless the disk is full."""
    try:
        with errors_named(path):
            yield
    except FileNotFoundError:
        raise InputError(f"{words} {path}: its folder does not exist") from None
    except OSError as error:
        if error.errno in _FULL_DISK:
            raise
        raise InputError(f"{words} {path}: {error.strerror}") from None


def _open_unnamed(folder: Path) -> int | None:
    """A file that not even a kill leaves behind, where the system and the file system have them."""
    if hasattr(os, "O_TMPFILE") and _OPEN_FILES.is_dir():
        with suppress(OSError):
            return os.open(folder, os.O_RDWR | os.O_TMPFILE, 0o666)
    return None


def _link(descriptor: int, path: Path) -> None:
    # Only when given a folder's descriptor does os.link follow the link to the open file.
    folder = os.open(_OPEN_FILES, os.O_RDONLY)
    try:
        os.link(str(descriptor), path, src_dir_fd=folder)
    finally:
        os.close(folder)
