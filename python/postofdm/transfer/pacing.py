# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a sender from outrunning a receiver in the same flowgraph, with a radio between them."""

from collections import deque


class Pacer:
    """Limits the bursts under way to a window that follows the receiver's backlog.

    A radio does not wait, so a receiver slower than real time needs silence between bursts to catch
    up in. A faster one lets the window grow until it holds nothing back. Sizes are in samples:
    `latency` bounds the way from sender to receiver, and `room` is the most that may wait there.
    """

    def __init__(self, burst: int, latency: int, room: int) -> None:
        self._burst = burst
        self._latency = latency
        self._target = room / 6
        # Until its speed is known, the receiver may be sixteen times too slow.
        self._window = max(1.0, room / 16 / burst)
        self._deadlines: deque[int] = deque()
        self._passed = 0
        self._peak = 0

    def admit(self, heard: int, processed: int) -> bool:
        """Whether a burst may go now, given the samples from the radio and through the receiver."""
        self._peak = max(self._peak, heard - processed)
        while self._deadlines and self._deadlines[0] <= processed:
            self._deadlines.popleft()
            self._passed += 1
        if self._passed >= int(self._window):
            widest = 4 * self._latency / self._burst + 256
            growth = min(2.0, self._target / max(1, self._peak))
            self._window = min(max(1.0, self._window * growth), widest)
            self._passed = self._peak = 0
        if len(self._deadlines) >= int(self._window) or heard - processed > self._target:
            return False
        free = self._deadlines[-1] if self._deadlines else 0
        self._deadlines.append(max(free, heard + self._latency) + self._burst)
        return True
