# SPDX-License-Identifier: GPL-3.0-or-later
"""How a complex sample is stored: I then Q, as floats or as integers whose full scale is 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class SampleFormat:
    """`name` is also the extension of a raw file, and `datatype` is SigMF's word for it."""

    name: str
    datatype: str
    component: np.dtype[Any]
    absent_bytes: int = 0
    """The low bytes of `component` that are not stored, as in 24-bit WAV."""
    spare_bytes: int = 0
    """The high bytes of `component` that lie above full scale, as in SDRangel's 24 bits."""

    @property
    def sample_bytes(self) -> int:
        return 2 * (self.component.itemsize - self.absent_bytes)

    @property
    def is_integer(self) -> bool:
        return self.component.kind != "f"

    def encode(self, samples: NDArray[np.complex64]) -> memoryview:
        """Integers are rounded to the nearest, and clip instead of wrapping around."""
        values = samples.view(np.float32)
        if self.is_integer:
            step = 256**self.absent_bytes
            limit = int(self._scale) // step
            values = values.astype(self._precision, copy=False)
            values = np.clip(np.rint(values * float(limit)), -limit, limit - 1) * step + self._zero
        stored = values.astype(self.component, copy=False).view(np.uint8)
        return stored.reshape(-1, self.component.itemsize)[:, self.absent_bytes :].ravel().data

    def decode(self, data: bytes | memoryview) -> NDArray[np.complexfloating[Any, Any]]:
        """complex64 if that holds every value exactly, and otherwise complex128."""
        if self.absent_bytes:
            stored = np.frombuffer(data, np.uint8).reshape(-1, self.sample_bytes // 2)
            data = np.pad(stored, ((0, 0), (self.absent_bytes, 0))).tobytes()
        values = np.frombuffer(data, self.component).astype(self._precision, copy=False)
        if self.is_integer:
            values -= self._zero
            values *= 1 / self._scale
        return values.view(np.promote_types(self._precision, np.complex64))

    @property
    def _precision(self) -> np.dtype[Any]:
        return np.promote_types(self.component, np.float32)

    @property
    def _scale(self) -> np.float32:
        return np.float32(2 ** (8 * (self.component.itemsize - self.spare_bytes) - 1))

    @property
    def _zero(self) -> np.float32:
        return self._scale if self.component.kind == "u" else np.float32(0)


def _sigmf_format(kind: str, bits: int, order: str) -> SampleFormat:
    name = f"c{kind.replace('i', 's')}{bits}{order.removesuffix('_le')}"
    component = np.dtype(f"{'>' if order == '_be' else '<'}{kind}{bits // 8}")
    return SampleFormat(name, f"c{kind}{bits}{order}", component)


SAMPLE_FORMATS = tuple(
    _sigmf_format(kind, bits, order)
    for kind, sizes in (("f", (32, 64)), ("i", (8, 16, 32)), ("u", (8, 16, 32)))
    for bits in sizes
    for order in (("_le", "_be") if bits > 8 else ("",))
)
CS24 = SampleFormat("cs24", "ci24_le", np.dtype("<i4"), absent_bytes=1)
CS24_IN_32 = SampleFormat("cs24in32", "ci32_le", np.dtype("<i4"), spare_bytes=1)

_WORDS = {word: form for form in SAMPLE_FORMATS for word in (form.name, form.datatype)}
_WORDS |= {word.removesuffix("_le"): form for word, form in _WORDS.items()}
# GNU Radio's and UHD's names.
_WORDS |= {"cfile": _WORDS["cf32"], "fc32": _WORDS["cf32"], "fc64": _WORDS["cf64"]}
_WORDS |= {"sc16": _WORDS["cs16"], "sc8": _WORDS["cs8"]}
# Universal Radio Hacker's, which count the bits of I and Q together.
_WORDS |= {f"complex{2 * n}{sign}": _WORDS[f"c{sign}{n}"] for n in (8, 16) for sign in "su"}
_WORDS |= {"complex": _WORDS["cf32"], CS24.name: CS24, CS24_IN_32.name: CS24_IN_32}
CF32, CF64, CS16 = _WORDS["cf32"], _WORDS["cf64"], _WORDS["cs16"]


def format_named(word: str) -> SampleFormat | None:
    """The format with this name, SigMF datatype or other tool's name, in any letter case."""
    return _WORDS.get(word.strip().lower())
