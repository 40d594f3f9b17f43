# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks for waveforms in separate frames. Their cells are those of the other waveform blocks."""

from numpy.typing import ArrayLike

from .. import kernel, pulses
from ..bindings.waveform_blocks import waveform_modulator, waveform_receiver
from ..inputs.carriers import CarrierSpec, parse
from ..pulses import PulseSpec
from ..pulses.limits import LARGEST_FFT_SIZE, checked_count
from ..pulses.truncation import warn_if_truncated


class osb_modulator(waveform_modulator):
    """OQAM in blocks that do not overlap."""

    def __init__(
        self, pulse: PulseSpec, fft_size: int, block_symbols: int = 7, carriers: CarrierSpec = None
    ) -> None:
        modulator = kernel.osb_modulator(pulses.resolve(pulse, fft_size), fft_size, block_symbols)
        super().__init__("osb_modulator", modulator, parse(carriers, fft_size))


class osb_receiver(waveform_receiver):
    """The overlap-save-block receiver."""

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        block_symbols: int = 7,
        delta: int | None = 3,
        degree: int | None = None,
        carriers: CarrierSpec = None,
    ) -> None:
        taps = pulses.resolve(pulse, fft_size)
        receiver = kernel.osb_receiver(taps, fft_size, block_symbols, delta, degree)
        warn_if_truncated(taps, delta)
        super().__init__("osb_receiver", receiver, parse(carriers, fft_size))


class alamouti_modulator(waveform_modulator):
    """Block Alamouti for OQAM, with an output for each antenna."""

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        block_symbols: int = 7,
        pilots: ArrayLike | None = None,
        carriers: CarrierSpec = None,
    ) -> None:
        taps = pulses.resolve(pulse, fft_size)
        modulator = kernel.alamouti_modulator(taps, fft_size, block_symbols, pilots)
        super().__init__("alamouti_modulator", modulator, parse(carriers, fft_size))


class alamouti_receiver(waveform_receiver):
    """Block Alamouti for OQAM, with an input for each antenna."""

    def __init__(
        self,
        pulse: PulseSpec,
        fft_size: int,
        block_symbols: int = 7,
        antennas: int = 2,
        equaliser: str = "varying",
        delta: int | None = 3,
        carriers: CarrierSpec = None,
    ) -> None:
        taps = pulses.resolve(pulse, fft_size)
        receiver = kernel.alamouti_receiver(
            taps, fft_size, block_symbols, antennas, equaliser, delta
        )
        warn_if_truncated(taps, delta)
        super().__init__("alamouti_receiver", receiver, parse(carriers, fft_size))


class ofdm_alamouti_modulator(waveform_modulator):
    """Alamouti across frequency for CP-OFDM, with an output for each antenna."""

    def __init__(self, fft_size: int, cyclic_prefix: int, carriers: CarrierSpec = None) -> None:
        used = _ofdm_carriers(carriers, fft_size)
        modulator = kernel.ofdm_alamouti_modulator(fft_size, cyclic_prefix, used)
        super().__init__("ofdm_alamouti_modulator", modulator, used)


class ofdm_alamouti_receiver(waveform_receiver):
    """Alamouti across frequency for CP-OFDM, with an input for each antenna."""

    def __init__(
        self,
        fft_size: int,
        cyclic_prefix: int,
        antennas: int = 2,
        equaliser: str = "varying",
        carriers: CarrierSpec = None,
    ) -> None:
        used = _ofdm_carriers(carriers, fft_size)
        receiver = kernel.ofdm_alamouti_receiver(fft_size, cyclic_prefix, antennas, equaliser, used)
        super().__init__("ofdm_alamouti_receiver", receiver, used)


def _ofdm_carriers(carriers: CarrierSpec, fft_size: int) -> tuple[int, ...]:
    # These kernels need the carriers first, and listing all of a huge FFT would fill the memory.
    return parse(carriers, checked_count("fft_size", fft_size, 2, LARGEST_FFT_SIZE))
