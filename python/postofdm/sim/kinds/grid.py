# SPDX-License-Identifier: GPL-3.0-or-later
"""A waveform alone: uncoded cells on all its carriers, and a receiver that knows the channel."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from ... import kernel
from ...channels.chain import Samples
from ...inputs.settings import Table
from ...profiles import Profile
from .. import emission
from ..air import read_surroundings
from ..cell_errors import CELL_METRICS, add_ber, add_evm, add_sir, power_gains
from ..draws import Draw
from ..metrics import Metric
from ..noise import Expense, Noise
from ..peaks import PeakLimit
from ..simulation import read_measures
from ..tally import Tally
from .on_air import OnAir

_MEASURES = (*CELL_METRICS, *emission.MEASURES)
MOST_CELLS = 2**23
# How far the interpolators of the channel reach, in samples.
SPILL = 16
# Measured rows start at a multiple of this many FFT lengths, whatever the length of the pulse,
# so that all waveforms meet the same moment of the fading.
_ALIGNMENT = 8


@dataclass(frozen=True)
class Grid(OnAir):
    """`rows` are measured amid others, so that they see the interference of a long transmission."""

    kind: ClassVar[str] = "grid"
    trial: ClassVar[str] = "draw"

    rows: int
    equaliser: str
    timing_offset_samples: int

    @classmethod
    def read(cls, table: Table, profile: Profile | None) -> Self:
        assert profile is not None
        reach = 16 * profile.fft_size
        return cls(
            Noise.read(table),
            profile,
            *read_surroundings(table, profile),
            read_measures(table, _MEASURES),
            table.integer("rows", 4, 1, MOST_CELLS // profile.fft_size),
            table.choice("equaliser", ("zf", "mmse"), "zf"),
            table.integer("timing_offset_samples", 0, -reach, reach),
        )

    @cached_property
    def expense(self) -> Expense:
        waveform, carriers = self._waveform(), len(self.profile.carriers)
        rows = _round_up(self.rows, waveform.receiver.row_group)
        bits = rows * carriers * self.profile.mode.bits_per_cell
        samples = rows * waveform.modulator.row_hop
        return Expense(waveform.carrier_power * carriers, samples, rows * carriers, bits)

    def metrics(self) -> Sequence[Metric]:
        return [CELL_METRICS["ber"], *self.signal_metrics()]

    def definitions(self) -> dict[str, str]:
        return {
            "Trial": "A few rows of uncoded cells from the middle of a transmission, over a new "
            "draw of the channel. The receiver knows the true response at each symbol, and its "
            "timing offset.",
            "Noise": "SNR is the mean signal power over the noise power in the whole sample rate. "
            "Es and Eb are the energy sent, with any prefix, for each cell and each bit.",
        }

    def transmitter(self) -> object:
        return super().transmitter(), self.rows

    def run(self, draws: Iterable[Draw], tally: Tally) -> None:
        waveform, air, emitted = self._waveform(), self.air(), self.emission()
        modulator, receiver = waveform.modulator, waveform.receiver
        size, hop, late = self.profile.fft_size, modulator.row_hop, self.timing_offset_samples
        points = self.profile.points
        mapper, demapper = kernel.mapper(points), kernel.demapper(points, "max-log")
        carriers, peaks = np.array(self.profile.carriers), PeakLimit(self.profile)
        noise_var = self.noise_var if self.equaliser == "mmse" else 0

        margin = -(-(modulator.tail + air.echoes + abs(late) + SPILL) // hop)
        first = _round_up(margin, receiver.row_group)
        end = first + _round_up(self.rows, receiver.row_group)
        times = receiver.response_times(end)
        per_row = len(times) // end
        start = window_start(times[first * per_row], late, size)
        steady = range(first * hop + modulator.tail // 2, end * hop + modulator.tail // 2)
        grid = np.zeros((end + margin, size), np.complex64)

        def demodulate(samples: Samples, truth: Samples) -> Samples:
            found = receiver.demodulate_rows(samples[start + late :], end, truth, noise_var)
            return waveform.despread(*(each[first:, carriers] for each in found))[0]

        for draw in draws:
            # The measured rows come first, so that all waveforms carry the same bits in them.
            shape = len(grid), len(carriers) * mapper.bits_per_cell
            bits = np.roll(draw.generator("data").integers(2, size=shape, dtype=np.uint8), first, 0)
            data = mapper.map(bits.ravel()).reshape(len(grid), -1)
            grid[:, carriers], sent = waveform.spread(data), data[first:end]
            signal, kept = peaks.apply(modulator.modulate_rows(grid), len(grid) * hop)
            heard = air.carry(signal, start, air.echoes, 0, draw)
            emitted.add(tally, draw, heard.amplified, steady)
            truth = air.response(times + start + late, receiver.response_size, late)
            truth *= kept * heard.gain

            cells = demodulate(heard.noisy, truth)
            add_ber(tally, bits[first:end], cells, demapper)
            if "evm" in self.measure:
                add_evm(tally, sent, cells)
            if "sir" in self.measure:
                clean = cells if self.noise.level_db is None else demodulate(heard.clean, truth)
                gains = power_gains(truth[first * per_row :], carriers, size, len(sent))
                if waveform.spread_rows:
                    gains = np.full_like(gains, gains.mean())
                add_sir(tally, sent, clean, gains)

    def _waveform(self) -> kernel.link_waveform:
        return self.profile.waveform.build(self.profile.fft_size, self.profile.carriers)


def window_start(first_centre: float, late: int, fft_size: int) -> int:
    """The silence before a signal that aligns the centre of its first measured symbol."""
    return _round_up(round(first_centre) + abs(late), _ALIGNMENT * fft_size) - round(first_centre)


def _round_up(value: int, step: int) -> int:
    return -(-value // step) * step
