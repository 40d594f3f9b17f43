# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from gnuradio import digital, gr
from numpy.typing import ArrayLike

from .broadcast import bicm_receiver, bicm_scheme

class ldpc_encoder(gr.block):
    def __init__(self, standard: str, length: int, rate: str) -> None: ...

class ldpc_decoder(gr.block):
    def __init__(
        self, standard: str, length: int, rate: str, iterations: int = 50, soft: bool = False
    ) -> None: ...

class bicm_encoder(gr.block):
    def __init__(self, scheme: bicm_scheme) -> None: ...

class bicm_decoder(gr.block):
    def __init__(self, scheme: bicm_scheme, receiver: bicm_receiver, noise_var: float) -> None: ...
    def noise_var(self) -> float: ...
    def set_noise_var(self, noise_var: float) -> None: ...

class rotated_demapper(gr.block):
    def __init__(
        self,
        points: ArrayLike | digital.constellation,
        frame_cells: int,
        method: str = "log-map",
        noise_var: float = 1.0,
    ) -> None: ...
    def noise_var(self) -> float: ...
    def set_noise_var(self, noise_var: float) -> None: ...
