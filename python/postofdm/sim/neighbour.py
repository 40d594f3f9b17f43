# SPDX-License-Identifier: GPL-3.0-or-later
"""A second user in the band next door."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..channels import Chain, Channel, FrontEnd
from ..channels.chain import Samples
from ..channels.channel import read_propagation
from ..inputs.settings import Table
from ..profiles import Profile
from .draws import Draw
from .lineup import load_profile
from .peaks import PeakLimit

RANDOM = "random"


@dataclass(frozen=True)
class Neighbour:
    """Sends random cells without a pause, over its own draw of its channel.

    `power_db` compares its power in each carrier with the user's. Its rows start `delay_samples`
    after the user's, or at a new random time in each trial.
    """

    profile: Profile
    channel: Channel
    power_db: float
    delay_samples: int | str

    @classmethod
    def read(cls, table: Table, user: Profile, channel: Channel) -> Self:
        profile = _read_profile(table, user)
        profile = replace(profile, carriers=_read_carriers(table, user))
        profile.waveform.build(profile.fft_size, profile.carriers)
        faults = channel.front_end
        radio = FrontEnd(
            amplifier_backoff_db=faults.amplifier_backoff_db,
            amplifier_smoothness=faults.amplifier_smoothness,
            carrier_offset=table.number("carrier_offset", 0) or None,
        )
        own = Channel(channel.propagation, radio)
        if table.has("channel"):
            paths = table.table("channel")
            own = Channel(read_propagation(paths), radio)
            paths.finish()
        own.stages(user.sample_rate, 1, None, 0)
        delay = table.value("delay_samples", RANDOM)
        if isinstance(delay, str) and delay.strip().lower() != RANDOM:
            table.refuse("delay_samples", f'a whole number or "{RANDOM}"')
        delay = RANDOM if isinstance(delay, str) else table.integer("delay_samples", 0, -1e6, 1e6)
        neighbour = cls(profile, own, table.number("power_db", 0, -100, 100), delay)
        table.finish()
        return neighbour


class NeighbourSource:
    """The neighbour's signal at the user's antenna. `carrier_power` is that of a user's carrier."""

    def __init__(self, neighbour: Neighbour, carrier_power: float) -> None:
        profile = neighbour.profile
        self._neighbour = neighbour
        self._waveform = profile.waveform.build(profile.fft_size, profile.carriers)
        each = carrier_power * 10 ** (neighbour.power_db / 10)
        self.power = each * len(profile.carriers)
        gain = math.sqrt(each / self._waveform.carrier_power)
        self._points = gain * profile.points
        self._peaks = PeakLimit(profile)
        self._chain: Chain = neighbour.channel.chain(profile.sample_rate, self.power)
        self._echoes = math.ceil(
            neighbour.channel.propagation.paths(profile.sample_rate).delays.max()
        )

    def samples(self, count: int, user_start: int, draw: Draw) -> Samples:
        """`count` samples, in which one of the user's rows starts at `user_start`."""
        profile, modulator = self._neighbour.profile, self._waveform.modulator
        hop, delay = modulator.row_hop, self._neighbour.delay_samples
        random = draw.generator("neighbour")
        late = int(random.random() * hop) if isinstance(delay, str) else delay
        # It has been sending for long enough that the first sample is like any other.
        skipped = hop * math.ceil((modulator.tail + self._echoes) / hop)
        skipped += -(user_start + late) % hop
        rows = (skipped + count) // hop + 2
        cells = np.zeros((rows, profile.fft_size), np.complex64)
        data = random.choice(self._points, (rows, len(profile.carriers)))
        cells[:, profile.carriers] = self._waveform.spread(data)
        signal, _ = self._peaks.apply(modulator.modulate_rows(cells), rows * hop)
        faded = self._chain.run(signal, draw.seed("neighbour's channel"))
        return faded[skipped : skipped + count]


def _read_profile(table: Table, user: Profile) -> Profile:
    if not table.has("profile"):
        return user
    profile = load_profile(table.text("profile"), table)
    if (profile.fft_size, profile.sample_rate) != (user.fft_size, user.sample_rate):
        table.refuse("profile", f"one with the FFT size and the sample rate of {user.name}")
    return profile


def _read_carriers(table: Table, user: Profile) -> tuple[int, ...]:
    upper = table.choice("side", ("upper", "lower"), "upper") == "upper"
    guard = table.integer("guard_carriers", 2, 0, user.fft_size)
    first = (max(user.carriers) if upper else -min(user.carriers)) + 1 + guard
    room = (user.fft_size - 1) // 2 + 1 - first
    if room < 1:
        table.fail(f"the neighbour finds no room beside {user.name}; use fewer profile.carriers")
    count = table.integer("carriers", min(len(user.carriers), room), 1, room)
    return tuple(sorted(c if upper else -c for c in range(first, first + count)))
