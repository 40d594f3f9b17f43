# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that plays a recording into a flowgraph."""

from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..system import interrupts
from .dc_remover import DcRemover
from .excerpt import Excerpt
from .reader import RecordingReader
from .tuning import Tuning

WORK_DONE = -1
# Large buffers make the cost of each call into Python negligible.
BUFFER_SAMPLES = 2**17
_PIECE_SAMPLES = 2**16
_LARGEST_PIECE_BYTES = 2**22


class RecordingSource(gr.sync_block):
    """Complex samples of one channel from a file or pipe, until it ends or the user interrupts.

    Unlike GNU Radio's file source it never waits long on a silent pipe, and it tells of a torn last
    sample in the reader's `warnings`. `length` is the number of samples, if that is known.
    """

    def __init__(self, reader: RecordingReader, tuning: Tuning | None = None) -> None:
        super().__init__("recording_source", None, [np.complex64])
        contents = reader.contents
        self._reader = reader
        self._tuning = tuning or Tuning(contents.sample_format, channels=contents.channels)
        self._frame_bytes = self._tuning.frame_bytes
        self._piece_bytes = min(_PIECE_SAMPLES * self._frame_bytes, _LARGEST_PIECE_BYTES)
        self._dc_remover = DcRemover() if self._tuning.offset else None
        self._torn = b""
        self._waiting: NDArray[Any] = np.empty(0, np.complex64)
        self.length = reader.size // self._frame_bytes if reader.size else None
        self.played = 0
        self.excerpt = Excerpt(self._frame_bytes)
        self.set_min_output_buffer(0, BUFFER_SAMPLES)

    def work(self, inputs: object, outputs: list[NDArray[np.complex64]]) -> int:
        with np.errstate(all="ignore"):
            if interrupts.requested() or not (len(self._waiting) or self._read_piece()):
                return WORK_DONE
            count = min(len(self._waiting), len(outputs[0]))
            outputs[0][:count], self._waiting = self._waiting[:count], self._waiting[count:]
        self.played += count
        return count

    def _read_piece(self) -> bool:
        """Returns whether more may come. The scheduler has no say in where pieces are cut."""
        fresh = self._reader.read(self._piece_bytes - len(self._torn))
        if fresh == b"":
            if self._torn:
                self._reader.warnings.append(
                    f"{self._reader.label} ends in a torn sample ({len(self._torn)} of "
                    f"{self._frame_bytes} bytes), which was left out"
                )
            return False
        # A pipe may break off anywhere in a sample.
        data = self._torn + (fresh or b"")
        whole = len(data) - len(data) % self._frame_bytes
        data, self._torn = data[:whole], data[whole:]
        if data:
            samples = self._tuning.samples(data)
            self.excerpt.add(data, samples)
            self._waiting = self._dc_remover.apply(samples) if self._dc_remover else samples
        return True
