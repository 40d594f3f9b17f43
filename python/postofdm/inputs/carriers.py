# SPDX-License-Identifier: GPL-3.0-or-later
"""Carrier maps as users write them: a count, ranges in text, or a list."""

import re
from collections.abc import Iterable
from itertools import groupby, pairwise
from numbers import Integral
from typing import TypeGuard

from .errors import InputError

CarrierSpec = int | str | Iterable[int] | None

_RANGE = re.compile(r"([+-]?\d+)(?:\s*\.\.\s*([+-]?\d+))?")


def parse(carriers: CarrierSpec, fft_size: int) -> tuple[int, ...]:
    """The signed carriers, where carrier c lies in FFT bin c modulo `fft_size`.

    A count gives that many around an unused carrier 0, or all if it is `fft_size`. Text lists
    carriers and inclusive ranges, as in "-150..-1, 1..150". None, or nothing, gives all bins in
    FFT order.
    """
    if isinstance(carriers, str):
        listed = _from_text(carriers, fft_size)
    elif _is_whole(carriers):
        listed = _from_count(int(carriers), fft_size)
    elif isinstance(carriers, Iterable):
        listed = [_checked(carrier, fft_size) for carrier in carriers]
    elif carriers is None:
        listed = []
    else:
        raise InputError(
            f"carriers is {carriers!r}, but must be a count, ranges in text or a list", "carriers"
        )
    signed = tuple(c - fft_size if 2 * c >= fft_size else c for c in listed or range(fft_size))
    if len(set(signed)) < len(signed):
        twice = next(low for low, high in pairwise(sorted(signed)) if low == high)
        raise InputError(f"carriers has carrier {twice} twice", "carriers")
    return signed


def to_text(carriers: Iterable[int]) -> str:
    """The shortest text that `parse` turns into the same carriers."""
    runs = groupby(enumerate(carriers), key=lambda entry: entry[1] - entry[0])
    stretches = [[carrier for _, carrier in run] for _, run in runs]
    return ", ".join(f"{run[0]}..{run[-1]}" if len(run) > 1 else str(run[0]) for run in stretches)


def _checked(carrier: object, fft_size: int) -> int:
    lowest = -(fft_size // 2)
    if _is_whole(carrier) and lowest <= carrier < fft_size:
        return int(carrier)
    raise InputError(
        f"carriers has {carrier!r}, but each must be a whole number "
        f"from {lowest} to {fft_size - 1}",
        "carriers",
    )


def _is_whole(value: object) -> TypeGuard[int]:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _from_count(count: int, fft_size: int) -> list[int]:
    if not 1 <= count <= fft_size:
        raise InputError(
            f"carriers is {count}, but a count must be from 1 to {fft_size}", "carriers"
        )
    if count == fft_size:
        return list(range(-(count // 2), count - count // 2))
    below = count - count // 2
    return [*range(-below, 0), *range(1, count - below + 1)]


def _from_text(text: str, fft_size: int) -> list[int]:
    carriers: list[int] = []
    for part in filter(None, (part.strip() for part in text.split(","))):
        match = _RANGE.fullmatch(part)
        if match is None:
            raise InputError(
                f"carriers has {part!r}, but must look like '-150..-1, 1..150'", "carriers"
            )
        first, last = (_checked(int(end), fft_size) for end in (match[1], match[2] or match[1]))
        if last < first:
            raise InputError(f"carriers has {part!r}, but a range must ascend", "carriers")
        carriers += range(first, last + 1)
        if len(carriers) > fft_size:
            # One is there twice by now, which the caller tells.
            break
    return carriers
