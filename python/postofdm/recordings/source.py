# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that plays a recording into a flowgraph."""

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from .. import interrupts
from .excerpt import Excerpt
from .reader import RecordingReader
from .tuning import Tuning

WORK_DONE = -1
# Large buffers make the cost of each call into Python negligible.
BUFFER_SAMPLES = 2**17


class RecordingSource(gr.sync_block):
    """Complex samples from a file or pipe, until it ends or the user interrupts.

    Unlike GNU Radio's file source it never waits long on a silent pipe, and it tells of a torn last
    sample in the reader's `warnings`. `length` is the number of samples, or None for a pipe.
    """

    def __init__(self, reader: RecordingReader, tuning: Tuning | None = None) -> None:
        super().__init__("recording_source", None, [np.complex64])
        self._reader = reader
        self._tuning = tuning or Tuning(reader.contents.sample_format)
        self._sample_bytes = self._tuning.sample_format.sample_bytes
        self._torn = b""
        self.length = reader.size // self._sample_bytes if reader.size else None
        self.played = 0
        self.excerpt = Excerpt(self._sample_bytes)
        self.set_min_output_buffer(0, BUFFER_SAMPLES)

    def work(self, inputs: object, outputs: list[NDArray[np.complex64]]) -> int:
        if interrupts.requested():
            return WORK_DONE
        fresh = self._reader.read(len(outputs[0]) * self._sample_bytes - len(self._torn))
        if fresh == b"":
            if self._torn:
                self._reader.warnings.append(
                    f"{self._reader.label} ends in a torn sample ({len(self._torn)} of "
                    f"{self._sample_bytes} bytes), which was left out"
                )
            return WORK_DONE
        # A pipe may break off anywhere in a sample.
        data = self._torn + (fresh or b"")
        count = len(data) // self._sample_bytes
        data, self._torn = data[: count * self._sample_bytes], data[count * self._sample_bytes :]
        if count:
            with np.errstate(all="ignore"):
                samples = self._tuning.samples(data)
                outputs[0][:count] = samples
                self.excerpt.add(data, samples)
        self.played += count
        return count
