# SPDX-License-Identifier: GPL-3.0-or-later
"""The set of packet numbers that have arrived."""

from collections.abc import Iterator

_PAGE_BITS = 1024


class NumberSet:
    """A bitmap whose pages exist only where a number was added, however large the numbers are."""

    def __init__(self) -> None:
        self._pages: dict[int, int] = {}
        self._size = 0

    def __len__(self) -> int:
        return self._size

    def add(self, number: int) -> None:
        page, bit = divmod(number, _PAGE_BITS)
        bits = self._pages.get(page, 0)
        self._size += not bits >> bit & 1
        self._pages[page] = bits | 1 << bit

    def __iter__(self) -> Iterator[int]:
        for page in sorted(self._pages):
            bits = self._pages[page]
            while bits:
                lowest = bits & -bits
                yield page * _PAGE_BITS + lowest.bit_length() - 1
                bits ^= lowest

    def gaps(self, count: int) -> Iterator[tuple[int, int]]:
        """The first and last number of each run in range(count) that is not in the set."""
        expected = 0
        for number in self:
            if number > expected:
                yield expected, number - 1
            expected = number + 1
        if expected < count:
            yield expected, count - 1
