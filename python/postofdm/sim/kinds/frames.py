# SPDX-License-Identifier: GPL-3.0-or-later
"""Waveforms in separate frames, uncoded: OQAM blocks for the OSB receiver, and Alamouti."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from ... import kernel
from ...channels import Channel
from ...channels.chain import Samples
from ...inputs.settings import Table
from ...profiles import Profile
from ...profiles.waveforms.ofdm import Ofdm
from ...profiles.waveforms.oqam import Oqam
from ..air import Air, read_bare_channel
from ..cell_errors import CELL_METRICS, add_ber, add_evm, add_sir, energy, power_gains
from ..draws import Draw
from ..metrics import Metric
from ..noise import Expense, Noise
from ..peaks import PeakLimit
from ..simulation import Simulation, read_measures
from ..tally import Tally
from .grid import window_start

_KNOWLEDGE = {
    "perfect": "The receiver knows the true response at every time at which it takes one.",
    "pilots": "The receiver knows the true response in the middle of each frame, and interpolates "
    "linearly between frames.",
}


@dataclass(frozen=True)
class Frames(Simulation):
    """One frame is measured, between two others. The profile gives the waveform's settings."""

    kind: ClassVar[str] = "frames"
    trial: ClassVar[str] = "frame"

    profile: Profile
    channel: Channel
    measure: tuple[str, ...]
    block_symbols: int
    tx_antennas: int
    rx_antennas: int
    equaliser: str
    knowledge: str
    timing_offset_samples: int

    @classmethod
    def read(cls, table: Table, profile: Profile | None) -> Self:
        assert profile is not None
        channel = read_bare_channel(table, profile, cls.kind)
        senders = table.integer("tx_antennas", 1, 1, 2)
        if not isinstance(profile.waveform, Oqam | Ofdm if senders == 2 else Oqam):
            table.fail(f"the kind 'frames' takes OQAM, or OFDM on 2 antennas; not {profile.name}")
        equalisers = ("varying", "constant") if senders == 2 else ("zf", "mmse")
        made = cls(
            Noise.read(table),
            profile,
            channel,
            read_measures(table, list(CELL_METRICS)),
            table.integer("block_symbols", 7, 1, 256),
            senders,
            table.integer("rx_antennas", 1, 1, senders),
            table.choice("equaliser", equalisers, equalisers[0]),
            table.choice("knowledge", _KNOWLEDGE, "perfect"),
            table.integer("timing_offset_samples", 0, -profile.fft_size, profile.fft_size),
        )
        made._modem()
        return made

    @cached_property
    def expense(self) -> Expense:
        modulator, _ = self._modem()
        values = np.zeros((modulator.frame_symbols, self.profile.fft_size))
        # Two real values of power 1/2 make a cell, and every cell costs the same.
        values[0, self.profile.carriers[0]] = 1
        cells = modulator.frame_symbols * len(self.profile.carriers) / 2
        power = cells * energy(modulator.modulate(values)) / modulator.frame_length
        bits = cells * self.profile.mode.bits_per_cell
        return Expense(power, modulator.frame_length, cells, bits)

    def metrics(self) -> Sequence[Metric]:
        return [CELL_METRICS[name] for name in self.measure]

    def warnings(self) -> list[str]:
        return self.profile.warnings()

    def cost(self) -> float:
        return self.expense.samples * self.tx_antennas * self.rx_antennas

    def definitions(self) -> dict[str, str]:
        return {
            "Trial": "One frame of uncoded cells between two others, over a new draw of the "
            "channel, which is independent for each pair of antennas.",
            "Channel knowledge": _KNOWLEDGE[self.knowledge],
            "Noise": "SNR is the mean power of all transmit antennas over the noise power of one "
            "receive antenna. Es and Eb are the energy sent for each cell and each bit.",
        }

    def run(self, draws: Iterable[Draw], tally: Tally) -> None:
        modulator, receiver = self._modem()
        air, peaks = Air(self.channel, None, self.profile, 1, 0), PeakLimit(self.profile)
        points = self.profile.points
        mapper, demapper = kernel.mapper(points), kernel.demapper(points, "max-log")
        carriers, symbols = np.array(self.profile.carriers), modulator.frame_symbols
        variance = self.noise_var
        # With an odd number of symbols, cells pair up along frequency, and a last value is unused.
        count = symbols * len(carriers) // 2
        values = np.zeros((3, symbols, self.profile.fft_size), np.float32)

        def cells_of(samples: Samples, truth: Samples) -> Samples:
            told = variance if self.equaliser == "mmse" else 0
            found = receiver.demodulate(samples, truth, told)[:, carriers]
            return np.ascontiguousarray(found).ravel()[: 2 * count].view(np.complex64)

        for draw in draws:
            shape = 3, count * mapper.bits_per_cell
            bits = draw.generator("data").integers(2, size=shape, dtype=np.uint8)
            sent = mapper.map(bits.ravel()).reshape(3, count)
            parts = np.pad(sent.view(np.float32), ((0, 0), (0, symbols * len(carriers) % 2)))
            values[:, :, carriers] = parts.reshape(3, symbols, -1)
            signals = modulator.modulate(values.reshape(3 * symbols, -1))
            limited = [peaks.apply(signal, len(signal)) for signal in np.atleast_2d(signals)]
            clean, truth = self._carry(air, limited, receiver, draw)
            noise = kernel.awgn_channel(variance, draw.seed("noise"))
            cells = cells_of(noise.apply(clean.ravel()).reshape(clean.shape), truth)
            add_ber(tally, bits[1], cells, demapper)
            if "evm" in self.measure:
                add_evm(tally, sent[1], cells)
            if "sir" in self.measure:
                (mean,) = power_gains(truth, carriers, self.profile.fft_size, 1)
                gains = np.tile(mean, symbols)[: 2 * count : 2]
                add_sir(tally, sent[1], cells_of(clean, truth), gains)

    def _modem(self) -> tuple[kernel.frame_modulator, kernel.frame_receiver]:
        settings, size, symbols = self.profile.waveform, self.profile.fft_size, self.block_symbols
        if isinstance(settings, Ofdm):
            numerology = size, settings.cyclic_prefix
            carriers = self.profile.carriers
            return (
                kernel.ofdm_alamouti_modulator(*numerology, carriers),
                kernel.ofdm_alamouti_receiver(
                    *numerology, self.rx_antennas, self.equaliser, carriers
                ),
            )
        assert isinstance(settings, Oqam)
        block = settings.pulse.taps(size), size, symbols
        if self.tx_antennas == 1:
            receiver = kernel.osb_receiver(*block, settings.delta, settings.degree)
            return kernel.osb_modulator(*block), receiver
        return (
            kernel.alamouti_modulator(*block),
            kernel.alamouti_receiver(*block, self.rx_antennas, self.equaliser, settings.delta),
        )

    def _carry(
        self,
        air: Air,
        signals: Sequence[tuple[Samples, float]],
        receiver: kernel.frame_receiver,
        draw: Draw,
    ) -> tuple[Samples, Samples]:
        """The middle frame on each receive antenna, and what the receiver is told about it.

        Each transmit antenna's signal comes with the gain of its undistorted part.
        """
        length, late = receiver.frame_length, self.timing_offset_samples
        times, bins = length + receiver.response_times(1), receiver.response_size
        start = window_start(times[0], late, self.profile.fft_size)
        heard = np.zeros((self.rx_antennas, length), np.complex64)
        truth = np.zeros((len(times), self.rx_antennas, self.tx_antennas, bins), np.complex64)
        for path, (to, sender) in enumerate(np.ndindex(truth.shape[1:3])):
            own = draw.branch(f"path {path}") if path else draw
            signal, kept = signals[sender]
            arrived = air.carry(signal, start, 0, 0, own).clean
            heard[to] += arrived[start + late + length :][:length]
            if self.knowledge == "perfect":
                truth[:, to, sender] = air.response(times + start + late, bins, late)
            else:
                middles = length * (np.arange(3) + 0.5)
                weights = np.array([np.interp(times, middles, unit) for unit in np.eye(3)])
                truth[:, to, sender] = weights.T @ air.response(middles + start + late, bins, late)
            truth[:, to, sender] *= kept
        return heard, truth[:, 0, 0] if self.tx_antennas == 1 else truth
