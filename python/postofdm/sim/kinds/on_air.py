# SPDX-License-Identifier: GPL-3.0-or-later
"""What the kinds that send a profile's waveform over a channel have in common."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from ...channels import Channel
from ...profiles import Profile
from ..air import Air
from ..cell_errors import EVM, SIR
from ..emission import Emission, transmitter_settings
from ..metrics import Metric
from ..neighbour import Neighbour
from ..noise import Expense, Noise
from ..simulation import Simulation, Trace
from ..tally import Tally


@dataclass(frozen=True)
class OnAir(Simulation):
    profile: Profile
    channel: Channel
    neighbour: Neighbour | None
    noise: Noise
    measure: tuple[str, ...]

    @property
    @abstractmethod
    def expense(self) -> Expense:
        """What one trial's data cost."""

    def air(self) -> Air:
        noise_var = self.noise.variance(self.expense)
        return Air(self.channel, self.neighbour, self.profile, self.expense.power, noise_var)

    def emission(self) -> Emission:
        return Emission(self.profile, self.measure)

    def signal_metrics(self) -> list[Metric]:
        cells = [metric for name, metric in (("evm", EVM), ("sir", SIR)) if name in self.measure]
        return cells + self.emission().metrics()

    def cost(self) -> float:
        return self.expense.samples + 16 * self.profile.fft_size

    def facts(self) -> dict[str, float]:
        return self.noise.levels(self.expense)

    def traces(self, tally: Tally) -> Sequence[Trace]:
        return self.emission().traces(tally)

    def transmitter(self) -> object:
        return transmitter_settings(self.profile, self.channel)
