# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver block for several unsynchronised users."""

from collections.abc import Sequence

from gnuradio import blocks, gr
from numpy.typing import ArrayLike

from .. import kernel, pulses
from ..bindings.waveform_blocks import waveform_receiver
from ..carriers import CarrierSpec, parse
from ..pulses import PulseSpec

__all__ = ["multiuser_receiver"]


class multiuser_receiver(gr.hier_block2):
    """One overlap-save FFT for OQAM users in separate bands, with an output for each.

    Each user has its `carriers`, the sample at which its row 0 starts, and its carrier offset in
    cycles per sample. Its output starts with that row. See `kernel.multiuser_receiver`.
    """

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        carriers: Sequence[CarrierSpec],
        delays: Sequence[float],
        frequencies: Sequence[float] | None = None,
        upsampling: int = 2,
        delta: int | None = 3,
    ) -> None:
        maps = [parse(spec, fft_size) for spec in carriers]
        frequencies = [0.0] * len(maps) if frequencies is None else frequencies
        if not len(maps) == len(delays) == len(frequencies):
            raise ValueError(
                f"carriers, delays and frequencies have {len(maps)}, {len(delays)} and "
                f"{len(frequencies)} entries, but each must have one for every user"
            )
        users = list(map(kernel.band_user, maps, delays, frequencies))
        taps = pulses.resolve(pulse, fft_size)
        receiver = kernel.multiuser_receiver(taps, fft_size, users, upsampling, delta)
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
