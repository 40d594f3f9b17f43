# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulse files, which docs/formats.md describes, and the pairs that come with the module."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from ..files.atomic import write_file
from ..files.documents import without_nan
from ..inputs.errors import InputError
from ..inputs.key_lines import json_keys, lines_named
from ..inputs.settings import Table, is_number, suggestion
from ..inputs.text_files import is_file_name, parse_json, read_text, user_path
from .pair import PulsePair
from .prototypes import Taps

FORMAT_VERSION = 1
CONTENT = "pulse pair"
PairSpec = str | os.PathLike[str] | PulsePair

_BUILT_IN = Path(__file__).with_name("pairs")


def pair_names() -> list[str]:
    """The built-in pairs."""
    return sorted(path.stem for path in _BUILT_IN.glob("*.json"))


def load_pair(pair: PairSpec) -> PulsePair:
    """A built-in pair by its name, or the one in a pulse file."""
    if isinstance(pair, PulsePair):
        return pair
    if not isinstance(pair, str | os.PathLike):
        raise InputError(
            f"pulse has the type {type(pair).__name__}, but must be a pulse file's name, a "
            "built-in pair's, or a PulsePair",
            "pulse",
        )
    path = user_path(pair)
    if isinstance(pair, str) and not is_file_name(pair):
        if pair.strip().lower() in pair_names():
            path = _BUILT_IN / f"{pair.strip().lower()}.json"
        elif not path.is_file():
            raise InputError(f"there is no pulse pair '{pair}'; {suggestion(pair, pair_names())}")
    text = read_text(path)
    with lines_named(path, lambda: json_keys(text)):
        return pair_from_table(Table(_parse(text, path), str(path)))


def save_pair(path: str | os.PathLike[str], pair: PulsePair) -> None:
    """Write a pulse file in one step."""
    values = {"content": CONTENT, **pair_to_dict(pair), "design": without_nan(dict(pair.design))}
    keys = sorted(values, key=lambda key: key in ("tx", "rx"))
    lines = (f"  {json.dumps(key)}: {json.dumps(values[key])}" for key in keys)
    write_file(user_path(path), "{\n" + ",\n".join(lines) + "\n}\n")


def pair_to_dict(pair: PulsePair) -> dict[str, Any]:
    """All that a modem needs, as plain values."""
    keys = ("sample_rate", "fft_size", "hop", "rx_offset", "guard")
    numbers = {key: getattr(pair, key) for key in keys if getattr(pair, key) is not None}
    return {"format": FORMAT_VERSION, **numbers, "tx": pair.tx.tolist(), "rx": pair.rx.tolist()}


def pair_from_table(table: Table) -> PulsePair:
    """Checks the keys of a pulse file, which a profile may also hold."""
    table.format_version(FORMAT_VERSION)
    table.choice("content", (CONTENT,), CONTENT)
    numbers = table.integer("fft_size"), table.integer("hop")
    placement = table.integer("rx_offset", 0), table.integer("guard", 0)
    sample_rate = table.number("sample_rate") if table.has("sample_rate") else None
    tx = _read_taps(table, "tx")
    rx = _read_taps(table, "rx") if table.has("rx") else tx
    design = table.value("design", {})
    if not isinstance(design, dict):
        table.refuse("design", "a table")
    table.finish()
    try:
        return PulsePair(tx, rx, *numbers, *placement, sample_rate, design)
    except InputError as error:
        table.pass_on(error)


def _read_taps(table: Table, key: str) -> Taps:
    taps = table.value(key)
    if not isinstance(taps, list):
        table.refuse(key, "a list of real numbers")
    for index, tap in enumerate(taps):
        if not is_number(tap):
            table.fail(f"tap {index} of {key} is {tap!r:.40}, but must be a real number")
    return np.array(taps, float)


def _parse(text: str, path: Path) -> dict[str, Any]:
    advice = "a pulse file is the JSON object that 'postofdm design' writes"
    try:
        values = parse_json(text, str(path))
    except InputError as error:
        raise InputError(f"{error}; {advice}") from None
    if not isinstance(values, dict):
        raise InputError(f"{path} holds something else; {advice}")
    return values
