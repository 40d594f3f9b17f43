# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks for any pair of pulses. Cells fill `carriers` in the listed order, row by row."""

from .. import kernel, pulses
from ..bindings.waveform_blocks import waveform_modulator, waveform_receiver
from ..inputs.carriers import CarrierSpec, parse


class pulse_shaped_modulator(waveform_modulator):
    """FMT, POPS or BFDM. `pulse` is a pulse file, a built-in pair's name, or a PulsePair."""

    def __init__(self, pulse: pulses.PairSpec, carriers: CarrierSpec = None) -> None:
        self.pair = pulses.load_pair(pulse)
        modulator = kernel.pulse_shaped_modulator(self.pair)
        super().__init__("pulse_shaped_modulator", modulator, parse(carriers, self.pair.fft_size))


class pulse_shaped_demodulator(waveform_receiver):
    """Correlates with the pair's receive pulse, and equalises each carrier."""

    def __init__(self, pulse: pulses.PairSpec, carriers: CarrierSpec = None) -> None:
        self.pair = pulses.load_pair(pulse)
        receiver = kernel.pulse_shaped_demodulator(self.pair)
        super().__init__("pulse_shaped_demodulator", receiver, parse(carriers, self.pair.fft_size))
