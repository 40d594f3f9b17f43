# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that plays a recording into a flowgraph."""

import os
import select
from pathlib import Path
from typing import Self

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from .. import interrupts
from ..files.streams import input_label, is_ready, open_input
from .metadata import read_metadata
from .names import Recording, require_present

WORK_DONE = -1
# Large buffers make the cost of each call into Python negligible.
BUFFER_SAMPLES = 2**17


class RecordingSource(gr.sync_block):
    """Complex samples from a file or pipe, until it ends or the user interrupts.

    Unlike GNU Radio's file source it never waits long on a silent pipe, and it tells of a torn last
    sample or a read error, in `warnings`. `length` is the number of samples, or None for a pipe.
    """

    def __init__(self, recording: Recording) -> None:
        super().__init__("recording_source", None, [np.complex64])
        require_present(recording)
        self.label = input_label(recording.data)
        self.metadata = read_metadata(Path(recording.meta)) if recording.meta else None
        self.sample_format = (self.metadata or recording).sample_format
        self.warnings: list[str] = []
        self._torn = b""
        self._file = open_input(recording.data)
        if self._file.isatty():
            self._file.close()
            raise ValueError(f"{self.label} is a terminal; pipe samples in, or name a recording")
        size = os.fstat(self._file.fileno()).st_size if self._file.seekable() else 0
        self.length = size // self.sample_format.sample_bytes or None
        self.set_min_output_buffer(0, BUFFER_SAMPLES)

    def work(self, inputs: object, outputs: list[NDArray[np.complex64]]) -> int:
        if interrupts.requested():
            return WORK_DONE
        if not is_ready(self._file.fileno(), select.POLLIN):
            return 0
        sample_bytes = self.sample_format.sample_bytes
        try:
            fresh = self._file.read(len(outputs[0]) * sample_bytes - len(self._torn))
        except OSError as error:
            self.warnings.append(f"{self.label} could not be read to its end: {error.strerror}")
            return WORK_DONE
        if fresh == b"":
            if self._torn:
                self.warnings.append(
                    f"{self.label} ends in a torn sample ({len(self._torn)} of {sample_bytes} "
                    "bytes), which was left out"
                )
            return WORK_DONE
        # A pipe may break off anywhere in a sample, and a non-blocking one may give None.
        data = self._torn + (fresh or b"")
        count = len(data) // sample_bytes
        self._torn = data[count * sample_bytes :]
        outputs[0][:count] = self.sample_format.decode(memoryview(data)[: count * sample_bytes])
        return count

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()
