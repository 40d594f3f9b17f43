# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver block for several unsynchronised users."""

from collections.abc import Iterable, Sequence

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import ArrayLike

from .. import kernel, pulses
from ..bindings.waveform_blocks import waveform_receiver
from ..inputs.carriers import CarrierSpec, parse
from ..inputs.errors import InputError
from ..pulses import PulseSpec
from ..pulses.truncation import warn_if_truncated


class multiuser_receiver(gr.hier_block2):
    """One overlap-save FFT for OQAM users in separate bands, with an output for each.

    Each user has its `carriers`, the sample at which its row 0 starts, and its carrier offset in
    cycles per sample. Its output starts with that row. Tags go to the first output only. See
    `kernel.multiuser_receiver`.
    """

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        carriers: Sequence[CarrierSpec],
        delays: ArrayLike,
        frequencies: ArrayLike | None = None,
        upsampling: int = 2,
        delta: int | None = 3,
    ) -> None:
        taps = pulses.resolve(pulse, fft_size)
        if isinstance(carriers, str) or not isinstance(carriers, Iterable):
            raise InputError(f"carriers is {carriers!r}, but must be a list with each user's")
        maps = [parse(spec, fft_size) for spec in carriers]
        frequencies = [0.0] * len(maps) if frequencies is None else frequencies
        starts = _for_each_user("delays", delays, len(maps))
        offsets = _for_each_user("frequencies", frequencies, len(maps))
        users = list(map(kernel.band_user, maps, starts, offsets))
        receiver = kernel.multiuser_receiver(taps, fft_size, users, upsampling, delta)
        warn_if_truncated(taps, delta)
        item = gr.sizeof_gr_complex
        signatures = gr.io_signature(1, 1, item), gr.io_signature(len(maps), len(maps), item)
        super().__init__("multiuser_receiver", *signatures)

        everyone = [carrier for used in maps for carrier in used]
        self._receiver = waveform_receiver("multiuser_receiver", receiver, everyone)
        splitter = blocks.stream_demux(item, [len(used) for used in maps])
        self.connect(self, self._receiver, splitter)
        for port, (used, rows) in enumerate(zip(maps, receiver.rows_late, strict=True)):
            self.connect((splitter, port), blocks.skiphead(item, rows * len(used)), (self, port))
        self.message_port_register_hier_in("channel")
        self.msg_connect(self, "channel", self._receiver, "channel")

    def response_size(self) -> int:
        """The values that a response must have: each user's bins in turn."""
        return self._receiver.response_size()

    def set_response(self, response: ArrayLike | None) -> None:
        self._receiver.set_response(response)

    def set_noise_var(self, noise_var: float) -> None:
        self._receiver.set_noise_var(noise_var)


def _for_each_user(name: str, values: ArrayLike, users: int) -> list[float]:
    given = np.asarray(values)
    if given.shape != (users,) or given.dtype.kind not in "iuf":
        raise InputError(f"{name} is {values!r}, but must be a number for each of {users} users")
    return [float(value) for value in given]
