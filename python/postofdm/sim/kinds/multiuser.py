# SPDX-License-Identifier: GPL-3.0-or-later
"""Unsynchronised OQAM users in adjacent bands, all received from one FFT."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from ... import kernel
from ...channels import Channel
from ...channels.chain import Samples
from ...inputs.settings import Table
from ...profiles import Profile
from ...profiles.waveforms.oqam import Oqam
from ..air import Air, read_bare_channel
from ..cell_errors import CELL_METRICS, add_ber, add_evm, add_sir, power_gains
from ..draws import Draw
from ..metrics import Metric
from ..noise import Expense, Noise
from ..peaks import PeakLimit
from ..simulation import Simulation, read_measures
from ..tally import Tally
from .grid import MOST_CELLS, SPILL

# The receiver's limits.
_MOST_USERS = 256
_LARGEST_OFFSET_CARRIERS = 4


@dataclass(frozen=True)
class Multiuser(Simulation):
    """`users` share the profile's carriers. `rows` of each are measured amid others."""

    kind: ClassVar[str] = "multiuser"
    trial: ClassVar[str] = "draw"

    profile: Profile
    channel: Channel
    measure: tuple[str, ...]
    users: int
    guard_carriers: int
    max_delay_samples: int
    max_carrier_offset: float
    rows: int
    equaliser: str

    @classmethod
    def read(cls, table: Table, profile: Profile | None) -> Self:
        assert profile is not None
        if not (isinstance(profile.waveform, Oqam) and profile.waveform.receiver == "os"):
            table.fail(f"the kind 'multiuser' takes OQAM with the OS receiver; not {profile.name}")
        size, widest = profile.fft_size, _LARGEST_OFFSET_CARRIERS * profile.carrier_spacing
        users = table.integer("users", 3, 1, _MOST_USERS)
        # Each row has a response of its own for each user.
        most_rows = MOST_CELLS // (size * users)
        made = cls(
            Noise.read(table),
            profile,
            read_bare_channel(table, profile, cls.kind),
            read_measures(table, list(CELL_METRICS)),
            users,
            table.integer("guard_carriers", 2, 0, size),
            table.integer("max_delay_samples", size, 0, size),
            table.number("max_carrier_offset", 0, 0, widest),
            table.integer("rows", 4, 1, most_rows),
            table.choice("equaliser", ("zf", "mmse"), "zf"),
        )
        if not made._bands[-1]:
            table.fail(
                f"users is {users}, but {len(profile.carriers)} carriers do not hold so many with "
                f"{made.guard_carriers} unused between them",
                "users",
            )
        return made

    @cached_property
    def expense(self) -> Expense:
        size, carriers = self.profile.fft_size, sum(map(len, self._bands))
        power = self.profile.waveform.build(size, self.profile.carriers).carrier_power * carriers
        cells = self.rows * carriers
        return Expense(power, self.rows * size, cells, cells * self.profile.mode.bits_per_cell)

    def metrics(self) -> Sequence[Metric]:
        return [CELL_METRICS[name] for name in self.measure]

    def warnings(self) -> list[str]:
        return self.profile.warnings()

    def cost(self) -> float:
        return self.users * (self.expense.samples + 16 * self.profile.fft_size)

    def definitions(self) -> dict[str, str]:
        return {
            "Trial": "A few rows of uncoded cells from every user, each with a new delay, carrier "
            "offset and draw of the channel, which the receiver knows. Figures are over all users.",
            "Noise": "SNR is the mean power of all users together over the noise power in the "
            "whole sample rate. Es and Eb are the energy sent for each cell and each bit.",
        }

    def run(self, draws: Iterable[Draw], tally: Tally) -> None:
        settings, size = self.profile.waveform, self.profile.fft_size
        assert isinstance(settings, Oqam)
        pulse, points = settings.pulse.taps(size), self.profile.points
        modulator = kernel.oqam_modulator(pulse, size)
        mapper, demapper = kernel.mapper(points), kernel.demapper(points, "max-log")
        air, carriers = Air(self.channel, None, self.profile, 1, 0), np.concatenate(self._bands)
        peaks = [PeakLimit(self.profile, band) for band in self._bands]
        margin = -(-(modulator.tail + self.max_delay_samples + air.echoes + SPILL) // size)
        measured = slice(margin, margin + self.rows)
        grid = np.zeros((self.rows + 2 * margin, size), np.complex64)
        noise_var = self.noise_var if self.equaliser == "mmse" else 0

        for draw in draws:
            shape = len(grid), len(carriers) * mapper.bits_per_cell
            bits = draw.generator("data").integers(2, size=shape, dtype=np.uint8)
            grid[:, carriers] = mapper.map(bits.ravel()).reshape(len(grid), -1)
            users = self._draw_users(draw)
            receiver = kernel.multiuser_receiver(
                pulse, size, users, settings.upsampling, settings.delta
            )
            clean, truth = self._carry(air, peaks, grid, modulator, receiver, users, draw)
            noisy = kernel.awgn_channel(self.noise_var, draw.seed("noise")).apply(clean)
            sent, joined = grid[measured, carriers], truth.reshape(len(truth), -1)

            cells, _ = receiver.demodulate_rows(noisy, len(grid), joined, noise_var)
            add_ber(tally, bits[measured], self._own(cells, receiver, margin), demapper)
            if "evm" in self.measure:
                add_evm(tally, sent, self._own(cells, receiver, margin))
            if "sir" in self.measure:
                cells, _ = receiver.demodulate_rows(clean, len(grid), joined, noise_var)
                gains = np.zeros(grid.shape, np.float32)
                for number, band in enumerate(self._bands):
                    gains[:, band] = power_gains(truth[:, number], band, size, len(grid))
                add_sir(tally, sent, *(self._own(x, receiver, margin) for x in (cells, gains)))

    @cached_property
    def _bands(self) -> list[list[int]]:
        """Each user's carriers. The later ones may have one fewer."""
        carriers, guard = self.profile.carriers, self.guard_carriers
        used = np.arange(len(carriers) - guard * (self.users - 1))
        return [
            [carriers[place + number * guard] for place in places]
            for number, places in enumerate(np.array_split(used, self.users))
        ]

    def _draw_users(self, draw: Draw) -> list[kernel.band_user]:
        delays, offsets = draw.generator("users").random((2, self.users))
        delays = np.floor(delays * (self.max_delay_samples + 1))
        offsets = (2 * offsets - 1) * self.max_carrier_offset / self.profile.sample_rate
        return list(map(kernel.band_user, self._bands, delays, offsets))

    def _carry(
        self,
        air: Air,
        peaks: Sequence[PeakLimit],
        grid: Samples,
        modulator: kernel.oqam_modulator,
        receiver: kernel.multiuser_receiver,
        users: Sequence[kernel.band_user],
        draw: Draw,
    ) -> tuple[Samples, Samples]:
        """The sum at the antenna, and the true responses as [times, users, bins]."""
        size, times = self.profile.fft_size, receiver.response_times(len(grid))
        arrivals, responses = [], []
        for number, (user, late) in enumerate(zip(users, receiver.rows_late, strict=True)):
            own, delay = np.zeros_like(grid), int(user.delay)
            own[:, user.carriers] = grid[:, user.carriers]
            signal, kept = peaks[number].apply(modulator.modulate_rows(own), own.size)
            signal *= np.exp(2j * np.pi * user.frequency * (delay + np.arange(len(signal))))
            after = self.max_delay_samples - delay
            arrivals.append(air.carry(signal, delay, after, 0, draw.branch(f"user {number}")).clean)
            centres = times + delay - late * size
            response = air.response(centres.clip(0), receiver.response_size // self.users)
            responses.append(kept * response)
        return np.sum(arrivals, axis=0), np.stack(responses, axis=1)

    def _own(
        self, rows: NDArray[Any], receiver: kernel.multiuser_receiver, first: int
    ) -> NDArray[Any]:
        """The users' measured cells side by side, out of the receiver's rows."""
        late = zip(self._bands, receiver.rows_late, strict=True)
        return np.hstack([rows[first + count :][: self.rows, band] for band, count in late])
