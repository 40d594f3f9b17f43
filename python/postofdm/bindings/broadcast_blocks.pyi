# SPDX-License-Identifier: GPL-3.0-or-later
from typing import overload

from gnuradio import gr
from numpy.typing import ArrayLike

from .broadcast import bicm_receiver, bicm_scheme

class ldpc_encoder(gr.block):
    def __init__(self, standard: str, length: int, rate: str) -> None: ...

class ldpc_decoder(gr.block):
    def __init__(
        self, standard: str, length: int, rate: str, iterations: int = 50, soft: bool = False
    ) -> None: ...

class bicm_encoder(gr.block):
    def __init__(self, scheme: bicm_scheme, /) -> None: ...

class cell_frame_receiver(gr.block):
    @overload
    def __init__(
        self, scheme: bicm_scheme, receiver: bicm_receiver, noise_var: float, /
    ) -> None: ...
    @overload
    def __init__(
        self, points: ArrayLike, frame_cells: int, method: str, noise_var: float, /
    ) -> None: ...
    def noise_var(self) -> float: ...
    def set_noise_var(self, noise_var: float) -> None: ...
