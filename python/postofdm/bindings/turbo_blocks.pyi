# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from gnuradio import gr

from .ftn import ftn_codec

class rsc_encoder(gr.block):
    def __init__(self, data_bits: int, generators: str = "1,5/7") -> None: ...

class rsc_decoder(gr.block):
    def __init__(
        self,
        data_bits: int,
        generators: str = "1,5/7",
        method: str = "log-map",
        output: str = "data",
    ) -> None: ...

class ftn_encoder(gr.block):
    def __init__(self, codec: ftn_codec) -> None: ...

class ftn_decoder(gr.block):
    def __init__(self, codec: ftn_codec, noise_var: float, iterations: int) -> None: ...
    def set_noise_var(self, noise_var: float) -> None: ...
    def set_iterations(self, iterations: int) -> None: ...
    def iterations_run(self) -> int: ...
