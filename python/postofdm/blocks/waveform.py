# SPDX-License-Identifier: GPL-3.0-or-later
"""Modulator and receiver blocks. All take or give a plain stream of complex cells.

Cells fill `carriers` (see `carriers.parse`) in the listed order, row by row. For OQAM a row is two
real symbols: first the cells' real parts, then their imaginary parts.
"""

from .. import kernel, pulses
from ..bindings.waveform_blocks import waveform_modulator, waveform_receiver
from ..inputs.carriers import CarrierSpec, parse
from ..pulses import PulseSpec
from ..pulses.truncation import warn_if_truncated


class ofdm_modulator(waveform_modulator):
    """CP-OFDM: each row's unscaled inverse FFT, after a copy of its last samples."""

    def __init__(self, fft_size: int, cyclic_prefix: int, carriers: CarrierSpec = None) -> None:
        modulator = kernel.ofdm_modulator(fft_size, cyclic_prefix)
        super().__init__("ofdm_modulator", modulator, parse(carriers, fft_size))


class ofdm_demodulator(waveform_receiver):
    """CP-OFDM: drops the prefix, takes the FFT and equalises each carrier."""

    def __init__(self, fft_size: int, cyclic_prefix: int, carriers: CarrierSpec = None) -> None:
        receiver = kernel.ofdm_demodulator(fft_size, cyclic_prefix)
        super().__init__("ofdm_demodulator", receiver, parse(carriers, fft_size))


class oqam_modulator(waveform_modulator):
    """FBMC/OQAM. `pulse` is a name, such as "npr1", a file of taps, or taps."""

    def __init__(self, pulse: PulseSpec, fft_size: int, carriers: CarrierSpec = None) -> None:
        modulator = kernel.oqam_modulator(pulses.resolve(pulse, fft_size), fft_size)
        super().__init__("oqam_modulator", modulator, parse(carriers, fft_size))


class polyphase_receiver(waveform_receiver):
    """OQAM's matched filter, with one equaliser tap for each carrier."""

    def __init__(self, pulse: PulseSpec, fft_size: int, carriers: CarrierSpec = None) -> None:
        receiver = kernel.polyphase_receiver(pulses.resolve(pulse, fft_size), fft_size)
        super().__init__("polyphase_receiver", receiver, parse(carriers, fft_size))


class fs_receiver(waveform_receiver):
    """The frequency-spread receiver for OQAM."""

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        delta: int | None = 3,
        carriers: CarrierSpec = None,
    ) -> None:
        taps = pulses.resolve(pulse, fft_size)
        receiver = kernel.fs_receiver(taps, fft_size, delta)
        warn_if_truncated(taps, delta)
        super().__init__("fs_receiver", receiver, parse(carriers, fft_size))


class os_receiver(waveform_receiver):
    """The overlap-save receiver for OQAM."""

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        upsampling: int = 2,
        delta: int | None = 3,
        carriers: CarrierSpec = None,
    ) -> None:
        taps = pulses.resolve(pulse, fft_size)
        receiver = kernel.os_receiver(taps, fft_size, upsampling, delta)
        warn_if_truncated(taps, delta)
        super().__init__("os_receiver", receiver, parse(carriers, fft_size))


class sliding_osb_receiver(waveform_receiver):
    """The OSB receiver for `oqam_modulator`'s unbroken stream."""

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        block_symbols: int = 6,
        delta: int | None = 3,
        degree: int | None = None,
        carriers: CarrierSpec = None,
    ) -> None:
        taps = pulses.resolve(pulse, fft_size)
        receiver = kernel.sliding_osb_receiver(taps, fft_size, block_symbols, delta, degree)
        warn_if_truncated(taps, delta)
        super().__init__("sliding_osb_receiver", receiver, parse(carriers, fft_size))
