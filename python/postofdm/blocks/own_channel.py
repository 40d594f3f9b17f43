# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's function inside a channel_model."""

import traceback
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..channels.own import FunctionKernel, OwnChannel, Samples
from ..profiles.profile import LONGEST_BURST

_BURST_LENGTH = pmt.intern("burst_len")
_BUFFER_SAMPLES = 9 << 17
# GNU Radio does not keep a Python block alive, and users seldom keep a channel_model.
_all_blocks: list["own_channel"] = []


class own_channel(gr.basic_block):
    """Calls the function once for each tagged burst, and for other samples as they come."""

    def __init__(self, channel: OwnChannel, sample_rate: float, seed: int) -> None:
        super().__init__("own_channel", [np.complex64], [np.complex64])
        self.set_min_output_buffer(0, _BUFFER_SAMPLES)
        self._kernel = FunctionKernel(channel, sample_rate, seed)
        self._has_failed = False
        self.start()
        _all_blocks.append(self)

    def start(self) -> bool:
        self._parts: list[Samples] = []
        self._lacking = 0
        self._ready: Samples = np.zeros(0, np.complex64)
        return True

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0 if len(self._ready) else 1]

    def general_work(self, input_items: Any, output_items: Any) -> int:
        if not len(self._ready) and len(input_items[0]):
            self._take(input_items[0])
        count = min(len(self._ready), len(output_items[0]))
        output_items[0][:count], self._ready = self._ready[:count], self._ready[count:]
        return count

    def _take(self, samples: Samples) -> None:
        self._lacking = self._lacking or self._next_stretch(len(samples))
        self._parts.append(samples[: self._lacking].copy())
        self._lacking -= len(self._parts[-1])
        self.consume(0, len(self._parts[-1]))
        if self._lacking:
            return
        stretch, self._parts = np.concatenate(self._parts), []
        try:
            self._ready = self._kernel.apply(stretch)
        except Exception:
            # The flowgraph would otherwise hang.
            self._ready = np.zeros_like(stretch)
            if not self._has_failed:
                self.logger.error(f"giving zeros, as the channel failed: {traceback.format_exc()}")
            self._has_failed = True

    def _next_stretch(self, available: int) -> int:
        """The length of the burst that starts here, or of what lies before the next."""
        for tag in self.get_tags_in_window(0, 0, available, _BURST_LENGTH):
            if pmt.is_integer(tag.value) and 0 < pmt.to_long(tag.value) <= 2 * LONGEST_BURST:
                return int(tag.offset - self.nitems_read(0) or pmt.to_long(tag.value))
        return available
