# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of faster-than-Nyquist OQAM."""

from typing import Any

from .. import kernel, pulses
from ..bindings import turbo_blocks
from ..bindings.waveform_blocks import waveform_modulator, waveform_receiver
from ..inputs.carriers import CarrierSpec, parse
from ..pulses import PulseSpec


class ftn_modulator(waveform_modulator):
    """Cells in, as for `oqam_modulator`; samples out."""

    def __init__(
        self, pulse: PulseSpec, fft_size: int, tau: float, carriers: CarrierSpec = None
    ) -> None:
        modulator = kernel.ftn_modulator(pulses.resolve(pulse, fft_size), fft_size, tau)
        super().__init__("ftn_modulator", modulator, parse(carriers, fft_size))


class ftn_matched_filter(waveform_receiver):
    """Samples in; cells out, with their interference."""

    def __init__(
        self, pulse: PulseSpec, fft_size: int, tau: float, carriers: CarrierSpec = None
    ) -> None:
        receiver = kernel.ftn_matched_filter(pulses.resolve(pulse, fft_size), fft_size, tau)
        super().__init__("ftn_matched_filter", receiver, parse(carriers, fft_size))


def _codec(
    pulse: PulseSpec,
    fft_size: int,
    tau: float,
    bits_per_symbol: int,
    carriers: CarrierSpec = None,
    **settings: Any,
) -> kernel.ftn_codec:
    taps, used = pulses.resolve(pulse, fft_size), parse(carriers, fft_size)
    return kernel.ftn_codec(taps, fft_size, tau, bits_per_symbol, carriers=used, **settings)


class ftn_encoder(turbo_blocks.ftn_encoder):
    """Bits in, one per byte; a burst out for each frame. `settings` are `kernel.ftn_codec`'s.

    A stream that ends within a frame is filled up with zeros. A tag moves to its frame's start.
    """

    def __init__(
        self, pulse: PulseSpec, fft_size: int, tau: float, bits_per_symbol: int, **settings: Any
    ) -> None:
        super().__init__(_codec(pulse, fft_size, tau, bits_per_symbol, **settings))


class ftn_decoder(turbo_blocks.ftn_decoder):
    """The turbo receiver for an `ftn_encoder` of the same arguments: samples in, bits out.

    The stream's first sample must start a burst. `noise_var` is per complex sample.
    """

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        tau: float,
        bits_per_symbol: int,
        noise_var: float,
        iterations: int = 10,
        **settings: Any,
    ) -> None:
        codec = _codec(pulse, fft_size, tau, bits_per_symbol, **settings)
        super().__init__(codec, noise_var, iterations)
