# SPDX-License-Identifier: GPL-3.0-or-later
"""The loudest stretch of a recording, kept in case nothing decodes."""

from collections import deque
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Kept on each side of the loudest piece: a usual burst, at 16 times its profile's rate.
MARGIN_SAMPLES = 2**18
_LARGEST_MARGIN_BYTES = 2**24
_PROBE_STEP = 61


class Excerpt:
    """Holds on to the pieces as they were read, so it costs no copy and bounded memory."""

    def __init__(self, sample_bytes: int) -> None:
        self._margin = min(MARGIN_SAMPLES * sample_bytes, _LARGEST_MARGIN_BYTES)
        self._recent: deque[bytes] = deque()
        self._recent_start = self._end = 0
        self._kept: list[bytes] = []
        self._kept_start = self._kept_until = 0
        self._loudness = -1.0

    def add(self, data: bytes, samples: NDArray[Any]) -> None:
        """Take the next piece, as stored and as decoded."""
        # Differences ignore DC, and magnitudes cannot overflow as powers can.
        steps = np.abs(np.diff(samples[::_PROBE_STEP]))
        loudness = float(np.sum(steps[np.isfinite(steps)], dtype=float)) / max(len(steps), 64)
        if loudness > 1.2 * self._loudness:
            self._loudness = loudness
            self._kept, self._kept_start = list(self._recent), self._recent_start
            self._kept_until = self._end + len(data) + self._margin
        if self._end < self._kept_until:
            self._kept.append(data)
        self._recent.append(data)
        self._end += len(data)
        while self._end - self._recent_start - len(self._recent[0]) >= self._margin:
            self._recent_start += len(self._recent.popleft())

    def data(self, sample_bytes: int) -> memoryview:
        """The stretch as whole samples of this size, which need not be the size it was read in."""
        data = memoryview(b"".join(self._kept))[-self._kept_start % sample_bytes :]
        return data[: len(data) - len(data) % sample_bytes]
