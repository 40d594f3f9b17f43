# SPDX-License-Identifier: GPL-3.0-or-later
"""A picture as an endless series of packets, each of which can be painted on its own."""

import itertools
import struct
import threading
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .picture import Picture

# Mark with format version, sequence number, width, height, and the offset of the RGB bytes.
_HEADER = struct.Struct(">2sIHHI")
_MARK = b"P1"
LARGEST_SIDE = 2048
SMALLEST_PACKET = _HEADER.size + 1
_SEQUENCE_RANGE = 2**32
# A longer jump in the sequence means that the sender has started again.
_LONGEST_GAP = 2**20
_WINDOW_SECONDS = 2.0


def picture_packets(picture: Picture, packet_bytes: int) -> Iterator[bytes]:
    height, width, _ = picture.shape
    pixels, step = picture.tobytes(), packet_bytes - _HEADER.size
    for sequence, offset in enumerate(itertools.cycle(range(0, len(pixels), step))):
        header = _HEADER.pack(_MARK, sequence % _SEQUENCE_RANGE, width, height, offset)
        yield header + pixels[offset : offset + step]


@dataclass(frozen=True)
class Reception:
    """`row` is where the last packet ended. `recent_loss` is None while nothing arrives."""

    picture: Picture | None
    row: int
    received: int
    lost: int
    recent_loss: float | None


class Canvas:
    """Paints packets over the previous pass, and black where the sequence shows some missing."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._picture: Picture | None = None
        self._end = 0
        self._expected: int | None = None
        self._received = self._lost = 0
        # For each recent packet, when it came and how many were lost just before it.
        self._recent: deque[tuple[float, int]] = deque(maxlen=100_000)

    def paint(self, packet: bytes) -> bool:
        """Returns False, and paints nothing, if this is no packet of a picture."""
        if len(packet) < SMALLEST_PACKET:
            return False
        mark, sequence, width, height, offset = _HEADER.unpack_from(packet)
        data = np.frombuffer(packet, np.uint8, offset=_HEADER.size)
        end = offset + len(data)
        if mark != _MARK or max(width, height) > LARGEST_SIDE or end > 3 * width * height:
            return False
        with self._lock:
            if self._picture is None or self._picture.shape != (height, width, 3):
                self._picture, self._expected = np.zeros((height, width, 3), np.uint8), None
            lost = 0 if self._expected is None else (sequence - self._expected) % _SEQUENCE_RANGE
            lost = lost if lost <= _LONGEST_GAP else 0
            pixels = self._picture.reshape(-1)
            if (lost - 1) * len(data) >= len(pixels):
                pixels[:] = 0
            elif lost and offset < self._end:
                pixels[self._end :] = pixels[:offset] = 0
            elif lost:
                pixels[self._end : offset] = 0
            pixels[offset:end] = data
            self._end, self._expected = end, sequence + 1
            self._received += 1
            self._lost += lost
            self._recent.append((time.monotonic(), lost))
        return True

    def reception(self) -> Reception:
        with self._lock:
            while self._recent and self._recent[0][0] < time.monotonic() - _WINDOW_SECONDS:
                self._recent.popleft()
            lost = sum(count for _, count in self._recent)
            loss = lost / (lost + len(self._recent)) if self._recent else None
            if self._picture is None:
                return Reception(None, 0, 0, 0, None)
            row = self._end // (3 * self._picture.shape[1])
            return Reception(self._picture.copy(), row, self._received, self._lost, loss)
