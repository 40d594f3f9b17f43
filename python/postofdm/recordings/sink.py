# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that writes a flowgraph's samples to a recording."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import Self

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..files.atomic import AtomicFile
from ..files.streams import Stream, open_output, output_label
from ..inputs.errors import InputError
from ..profiles import Profile
from .metadata import describe
from .names import ARCHIVES, DATA, KINDS, META, Recording
from .source import WORK_DONE

_HIGHEST_FREQUENCY = 1e12


class RecordingSink(gr.sync_block):
    """Complex samples into a file, which appears at `commit`, or into a pipe.

    A failed write ends the flowgraph, and `commit` then raises its error. Only SigMF has a place
    for the centre `frequency`.
    """

    def __init__(
        self,
        recording: Recording,
        profile: Profile,
        sample_rate: float,
        frequency: float | None = None,
    ) -> None:
        super().__init__("recording_sink", [np.complex64], None)
        if recording.container:
            raise InputError(
                f"cannot write {recording.name}: its format is only read; name {KINDS}"
            )
        if recording.meta is None and recording.name.lower().endswith((DATA, META, *ARCHIVES)):
            raise InputError(f"cannot write {recording.name}: --format is for raw samples")
        if frequency is not None and recording.meta is None:
            raise InputError(
                f"{output_label(recording.data)} gets raw samples, which have no place for --freq; "
                "name a SigMF recording, or leave it out"
            )
        if frequency is not None and not abs(frequency) <= _HIGHEST_FREQUENCY:
            raise InputError(f"--freq is {frequency:g}, but SigMF allows {_HIGHEST_FREQUENCY:g} Hz")
        self.samples = 0
        self._sample_format = recording.sample_format
        self._failure: OSError | None = None
        self._meta: AtomicFile | None = None
        with ExitStack() as stack:
            self._data = stack.enter_context(closing(open_output(recording.data)))
            if isinstance(self._data, Stream) and self._data.is_terminal:
                label = output_label(recording.data)
                raise InputError(f"{label} is a terminal; pipe the samples on, or name a recording")
            if recording.meta:
                self._meta = stack.enter_context(AtomicFile(Path(recording.meta)))
                text = describe(profile, self._sample_format, sample_rate, frequency)
                self._meta.write(text.encode())
            self._open_files = stack.pop_all()

    def work(self, inputs: list[NDArray[np.complex64]], outputs: object) -> int:
        try:
            self._data.write(self._sample_format.encode(inputs[0]))
        except OSError as error:
            self._failure = error
            return WORK_DONE
        self.samples += len(inputs[0])
        return len(inputs[0])

    def commit(self) -> None:
        if self._failure:
            raise self._failure
        if self._meta and isinstance(self._data, AtomicFile):
            # Two files cannot be replaced in one step. This order never leaves new samples with
            # old metadata, and leaves the old pair alone if the disk is too full for the new one.
            self._data.sync()
            self._meta.sync()
            self._meta.path.unlink(missing_ok=True)
        self._data.commit()
        if self._meta:
            self._meta.commit()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._open_files.close()
