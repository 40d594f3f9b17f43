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

    @property
    def sample_bytes(self) -> int:
        return 2 * self.component.itemsize

    def encode(self, samples: NDArray[np.complex64]) -> memoryview:
        """Integers are rounded to the nearest, and clip instead of wrapping around."""
        values = samples.view(np.float32)
        if self.component.kind != "f":
            limits = np.iinfo(self.component)
            values = np.clip(np.rint(values * self._scale) + self._zero, limits.min, limits.max)
        return values.astype(self.component, copy=False).view(np.uint8).data

    def decode(self, data: bytes | memoryview) -> NDArray[np.complex64]:
        values = np.frombuffer(data, self.component).astype(np.float32, copy=False)
        if self.component.kind != "f":
            values -= self._zero
            values *= 1 / self._scale
        return values.view(np.complex64)

    @property
    def _scale(self) -> np.float32:
        return np.float32(2 ** (8 * self.component.itemsize - 1))

    @property
    def _zero(self) -> np.float32:
        return self._scale if self.component.kind == "u" else np.float32(0)


CF32 = SampleFormat("cf32", "cf32_le", np.dtype("<f4"))
SAMPLE_FORMATS = (
    CF32,
    SampleFormat("cs16", "ci16_le", np.dtype("<i2")),
    SampleFormat("cs8", "ci8", np.dtype("i1")),
    SampleFormat("cu8", "cu8", np.dtype("u1")),
)
