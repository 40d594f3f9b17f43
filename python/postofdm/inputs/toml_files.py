# SPDX-License-Identifier: GPL-3.0-or-later
"""TOML as people type it: slips are mended, and every repair and refusal names its line."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from . import repairs
from .errors import InputError
from .key_lines import KeyLines, lines_named
from .settings import MAYBE_THOUSANDS, QUANTITY
from .text_files import read_text, report_quoted_commas

# Each mended line costs one more pass over the file.
_MOST_PARSED_CHARACTERS = 2**23
_TYPOGRAPHY = str.maketrans(
    "\u201c\u201d\u201e\u00ab\u00bb\u2018\u2019\u201a\u2212\u2013\u00a0\u202f\u2009\u3000",
    '"""""\'\'\'--    ',
    "\ufeff\u200b\x1a",
)
_TEXT = r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_NOT_CODE = re.compile(rf"""\"\"\"[\s\S]*?\"\"\"|'''[\s\S]*?'''|{_TEXT}|#.*""")
_KEY = r"""[\w."' \t-]++"""
_ASSIGNMENT = re.compile(rf"({_KEY}=\s*)([^#]*)(.*)")
# In a list or an inline table. After "1," it could be the decimals of 1,5k, and is left alone.
_INNER_QUANTITY = re.compile(
    rf"{_TEXT}|#.*|(?:^|(?<=[=\[,]))(?!(?<=\d,)\d)\s*+(?![+-]?\d+,)"
    rf"(?P<quantity>{QUANTITY.pattern})(?=\s*(?:[,\]}}#]|$))"
)
_DECIMAL = re.compile(r"([+-]?)(\d*)[.,](\d*)(e[+-]?\d+)?", re.IGNORECASE)


@contextmanager
def opened_toml(path: Path) -> Iterator[dict[str, Any]]:
    """The file's values. An error about one of its keys, raised meanwhile, gets that key's line."""
    lines = read_text(path).split("\n")
    values = _parse(path, lines)
    with lines_named(path, lambda: _key_lines(lines)):
        yield values


def _fail(path: Path, line: int, cause: str) -> NoReturn:
    raise InputError(cause, origin=str(path), line=line) from None


def _parse(path: Path, lines: list[str]) -> dict[str, Any]:
    """Mends `lines` in place, and only those that TOML refuses."""
    typed, parsed = list(lines), 0
    while True:
        text = "\n".join(lines)
        try:
            values = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).rpartition(" (at ")
            number = re.search(r"\d+", place)
            index = int(number[0]) - 1 if number else text.rstrip().count("\n")
            mended, parsed = _mended(lines[index]), parsed + len(text)
            if mended == lines[index] or parsed > _MOST_PARSED_CHARACTERS:
                advice = _advice(mended.strip(), cause)
                _fail(path, index + 1, f"{typed[index].strip()!r:.100} is not valid TOML: {advice}")
            lines[index] = mended
        except (ValueError, RecursionError):
            raise InputError(f"{path} has a number too long, or brackets too deep") from None
        else:
            _refuse_unclear_commas(path, text)
            _report_repairs(path, typed, lines)
            return values


def _report_repairs(path: Path, typed: list[str], mended: list[str]) -> None:
    for line, (before, after) in enumerate(zip(typed, mended, strict=True), 1):
        if before == after:
            continue
        shown = re.sub(r'("[+-]?\d+),(?=\d)', r"\1.", after.strip())
        became = f"read as {shown!r:.100}" if shown else "left out"
        # Two whole numbers look just like one with a decimal comma.
        pair = re.search(r"=\s*([+-]?\d+),(\d+)[\s;]*(?:#|$)", before)
        advice = f"; for two values, write [{pair[1]:.20}, {pair[2]:.20}]" if pair else ""
        repairs.report(path, line, f"{before.strip(' ')!r:.100} was {became}{advice}")
    report_quoted_commas(typed, path)


def _mended(line: str) -> str:
    if (plain := line.translate(_TYPOGRAPHY)) != line:
        return plain
    if (quoted := _INNER_QUANTITY.sub(_quoted, line)) != line:
        return quoted
    match = _ASSIGNMENT.fullmatch(line)
    if not match:
        return "" if line.startswith("```") else line
    given = match[2].strip()
    value = given.rstrip("; ")
    if value.lower() in ("true", "false"):
        value = value.lower()
    elif QUANTITY.fullmatch(value):
        value = f'"{value}"'
    elif re.fullmatch(r"\[[^\[\]\"']*\]", value):
        separator = ";" if ";" in value else ","
        items = [item.strip() for item in value[1:-1].split(separator)]
        numbers = [_decimal(item) for item in items]
        if numbers != items or separator == ";":
            value = value if "," in "".join(numbers) else f"[{', '.join(numbers)}]"
    else:
        value = _decimal(value)
    return line if value == given else f"{match[1]}{value} {match[3]}"


def _quoted(match: re.Match[str]) -> str:
    return f' "{match["quantity"]}"' if match["quantity"] else match[0]


def _decimal(text: str) -> str:
    """TOML's spelling of 7,68 or .5; anything else stays as it is."""
    match = _DECIMAL.fullmatch(text)
    if not (match and (match[2] or match[3])) or MAYBE_THOUSANDS.fullmatch(text):
        return text
    return f"{match[1]}{match[2] or 0}.{match[3] or 0}{match[4] or ''}"


def _advice(line: str, cause: str) -> str:
    match = _ASSIGNMENT.fullmatch(line)
    value = match[2].strip() if match else ""
    if re.search("overwrite|twice|Duplicate", cause):
        return "it is given twice"
    if MAYBE_THOUSANDS.fullmatch(value):
        return f"it is ambiguous; write {value.replace(',', '')} or {value.replace(',', '.')}"
    if "\\" in value:
        return "write a path with / or in 'single quotes'"
    if value.startswith("{"):
        bare = r"=\s*(?!true\b|false\b)([^\W\d][^,}]*|[+-]?[\d.]+ ?[^\W\de][^,}]*)"
        value = inner[1].strip() if (inner := re.search(bare, _code(value))) else value
    if re.search(r"\d[ij]\b", value) and not re.search(_TEXT, value):
        return 'put a complex number in quotes, as in "1+2i"'
    if re.match(r"[^\W\d]|[\d-]+(/|\.\.)", value):
        return f'text needs quotes, as in "{value:.60}"'
    if re.match(r"\[?[+-]?[\d.]", value):
        return "write numbers as in 7.68e6, with no unit, and lists as in [0, 2.5, 5]"
    if not match and re.match(r"[^\W\d]|[;%/]", line):
        return "write key = value, or start a title or a comment with #"
    return cause[0].lower() + cause[1:]


def _code(text: str) -> str:
    """The same lines without strings and comments."""
    return _NOT_CODE.sub(
        lambda match: '""' * (match[0][0] != "#") + "\n" * match[0].count("\n"), text
    )


def _refuse_unclear_commas(path: Path, text: str) -> None:
    """[0,5, 1,5] is valid TOML, but hardly means four numbers."""
    code = _code(text)
    for numbers in re.finditer(r"\[[^\[\]{}]*+\]", code):
        tight = re.search(r"\d,\d", numbers[0])
        if tight and re.search(r"\d, +[+-]?\d", numbers[0]) and "." not in numbers[0]:
            _fail(
                path,
                code.count("\n", 0, numbers.start() + tight.start()) + 1,
                f"{numbers[0]!r:.100} may have decimal commas; use decimal points, and a space "
                "after every comma or after none",
            )


def _key_lines(lines: list[str]) -> KeyLines:
    keys, table = [], ""
    for line, (text, code) in enumerate(
        zip(lines, _code("\n".join(lines)).split("\n"), strict=True), 1
    ):
        heading = re.fullmatch(rf"\s*\[\[?({_KEY})\]\]?\s*(?:#.*)?", text)
        match = heading or re.match(rf"({_KEY})=", text)
        if match and code.strip():
            name = re.sub(r"""["'\s]""", "", match[1]).lower()
            keys.append((name if heading else table + name, line))
            table = f"{name}." if heading else table
    return keys
