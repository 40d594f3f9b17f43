# SPDX-License-Identifier: GPL-3.0-or-later
"""The receivers that are a setting of another."""

from numpy.typing import ArrayLike

from ..bindings.waveform import (
    os_receiver,
)


class fs_receiver(os_receiver):
    """The frequency-spread receiver for OQAM: overlap-save with a window as long as the pulse.

    With W = len(pulse), its FFT G, the FFT R_n of symbol n's W samples, and the response H:

    a_n(m) = Re[i^-(n+m) sum_j conj(G(j)) R_n(mW/M + j) / H(mW/M + j)] / (W M), for |j| <= delta
    """

    def __init__(self, pulse: ArrayLike, fft_size: int, delta: int | None = 3) -> None:
        super().__init__(pulse, fft_size, 1, delta)
