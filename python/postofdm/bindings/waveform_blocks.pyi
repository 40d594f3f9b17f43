# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from collections.abc import Sequence
from typing import overload

from gnuradio import gr
from numpy.typing import ArrayLike

from .frames import frame_modulator, frame_receiver
from .waveform import modulator, receiver

class waveform_modulator(gr.block):
    @overload
    def __init__(self, name: str, modulator: modulator, carriers: Sequence[int] = ()) -> None: ...
    @overload
    def __init__(
        self, name: str, modulator: frame_modulator, carriers: Sequence[int] = ()
    ) -> None: ...

class waveform_receiver(gr.block):
    @overload
    def __init__(self, name: str, receiver: receiver, carriers: Sequence[int] = ()) -> None: ...
    @overload
    def __init__(
        self, name: str, receiver: frame_receiver, carriers: Sequence[int] = ()
    ) -> None: ...
    def response_size(self) -> int: ...
    def set_response(self, response: ArrayLike | None) -> None: ...
    def set_noise_var(self, noise_var: float) -> None: ...

class peak_reducer(gr.block):
    def __init__(self, max_papr_db: float, fft_size: int, carriers: Sequence[int] = ()) -> None: ...
    def set_max_papr_db(self, max_papr_db: float) -> None: ...
