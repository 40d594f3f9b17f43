# SPDX-License-Identifier: GPL-3.0-or-later
"""Peak reduction on a stream."""

from ..bindings import waveform_blocks
from ..inputs.carriers import CarrierSpec, parse


class peak_reducer(waveform_blocks.peak_reducer):
    """Holds the peak power to `max_papr_db` over the mean, and keeps the spectrum in `carriers`.

    It goes behind any modulator with the same `fft_size` and `carriers`.
    """

    def __init__(self, max_papr_db: float, fft_size: int, carriers: CarrierSpec = None) -> None:
        super().__init__(
            max_papr_db, fft_size, parse(carriers, fft_size) if carriers is not None else ()
        )
