# SPDX-License-Identifier: GPL-3.0-or-later
"""UF-OFDM's blocks. Cells fill the subbands in the listed order, each from its lowest carrier."""

from numpy.typing import ArrayLike

from .. import kernel
from ..bindings.waveform_blocks import waveform_modulator, waveform_receiver


class ufofdm_modulator(waveform_modulator):
    """UF-OFDM, or CP-OFDM on the same subbands."""

    def __init__(
        self,
        fft_size: int,
        subband_size: int,
        subbands: ArrayLike,
        taps: ArrayLike,
        shift: int = 0,
        precompensate: bool = False,
        cyclic_prefix: int | None = None,
    ) -> None:
        modulator = kernel.ufofdm_modulator(
            fft_size, subband_size, subbands, taps, shift, precompensate, cyclic_prefix
        )
        super().__init__("ufofdm_modulator", modulator, modulator.bins)


class ufofdm_demodulator(waveform_receiver):
    """The receiver for a `ufofdm_modulator` of the same arguments."""

    def __init__(
        self,
        fft_size: int,
        subband_size: int,
        subbands: ArrayLike,
        taps: ArrayLike,
        shift: int = 0,
        precompensate: bool = False,
        cyclic_prefix: int | None = None,
    ) -> None:
        receiver = kernel.ufofdm_demodulator(
            fft_size, subband_size, subbands, taps, shift, precompensate, cyclic_prefix
        )
        super().__init__("ufofdm_demodulator", receiver, receiver.bins)
