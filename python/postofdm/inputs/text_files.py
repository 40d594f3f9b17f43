# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' text files, in whatever encoding they were saved."""

import codecs
import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from . import repairs
from .errors import InputError

LARGEST_TEXT_BYTES = 64 * 2**20
# How the files of Office, MATLAB, numpy and word processors start.
_OWN_FORMATS = (
    b"PK\x03\x04",
    b"\xd0\xcf\x11\xe0",
    b"MATLAB 5.0",
    b"MATLAB 7.3",
    b"\x93NUMPY",
    b"{\\rtf",
)
_QUOTED_DECIMAL_COMMA = re.compile(r"""(["'])([-+(]*+\d++,\d[\d,e+ -]*+\w{0,4}(?:/s)?\)?)\1""")

_files_read: ContextVar[list[str]] = ContextVar("files_read")


@contextmanager
def files_read() -> Iterator[list[str]]:
    """Lists the files of settings and tables that the block reads, so that none is overwritten."""
    token = _files_read.set([])
    try:
        yield _files_read.get()
    finally:
        _files_read.reset(token)


def record_read(path: Path) -> None:
    _files_read.get([]).append(str(path))


def is_file_name(text: str) -> bool:
    """A file's name has an extension or a folder; that of a pulse or a channel has neither."""
    return re.search(r"[./]", text) is not None


def user_path(name: str | os.PathLike[str]) -> Path:
    """With ~ expanded. Path.expanduser would raise an error for a name such as ~taps.csv."""
    if "\0" in os.fspath(name):
        raise InputError(f"{name!r} cannot be the name of a file")
    return Path(os.path.expanduser(name))  # noqa: PTH111


def read_text(path: Path, fallback: str | None = None) -> str:
    record_read(path)
    try:
        with path.open("rb") as file:
            return decode_text(file.read(LARGEST_TEXT_BYTES + 1), str(path), fallback)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def decode_text(data: bytes, origin: str, fallback: str | None = None) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else the code page `fallback`.

    Lines come to end in LF.
    """
    if len(data) > LARGEST_TEXT_BYTES:
        raise InputError(f"{origin} is larger than {LARGEST_TEXT_BYTES // 2**20} MiB")
    if data.startswith(_OWN_FORMATS):
        raise InputError(
            f"{origin}, line 1: not text, but a program's own format; save it as plain text or CSV"
        )
    try:
        text = _decoded(data, origin, fallback)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{origin}, line {line}: not UTF-8 text; save the file as UTF-8") from None
    return with_line_feeds(text)


def with_line_feeds(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytes, origin: str, fallback: str | None) -> str:
    encoding = encoding_of(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8-sig" or data.startswith(codecs.BOM_UTF8):
            raise
        line = with_line_feeds(data[: error.start].decode()).count("\n") + 1
    text = data.decode(fallback)
    repairs.report(origin, line, f"not UTF-8, so it was read in the code page {fallback}")
    return text


def encoding_of(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows by the zero half of its first ASCII character.
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def report_quoted_commas(lines: Sequence[str], origin: object) -> None:
    """A number in quotes, such as "7,68M", is read with its comma as a decimal comma."""
    found = [
        (line, match[2])
        for line, text in enumerate(lines, 1)
        if (match := _QUOTED_DECIMAL_COMMA.search(text)) and "#" not in text[: match.start()]
    ]
    if found:
        report_decimal_commas(origin, found)


def report_decimal_commas(origin: object, numbers: Sequence[tuple[int, str]]) -> None:
    """Each of `numbers` comes with its line."""
    line, typed = numbers[0]
    repair = f"{typed!r:.60} was read as {typed.replace(',', '.'):.60}"
    repairs.report(origin, line, repair, [later for later, _ in numbers])


def parse_json(text: str, origin: str, is_typed: bool = True) -> Any:
    """Unlike json.loads, this refuses a key that is given twice with different values."""
    if is_typed:
        report_quoted_commas(text.split("\n"), origin)

    def without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in items:
            if values.setdefault(key, value) is not value and values[key] != value:
                raise KeyError(key)
        return values

    try:
        return json.loads(text.strip("\ufeff\x1a\0"), object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(
            f"{origin}, {place}: {error.msg.lower()}, so it is not valid JSON"
        ) from None
    except KeyError as error:
        raise InputError(f"{origin}: {error.args[0]} is given twice") from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{origin} is not valid JSON: a number is too long, or brackets too deep"
        ) from None
