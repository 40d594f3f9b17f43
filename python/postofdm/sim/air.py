# SPDX-License-Identifier: GPL-3.0-or-later
"""All that lies between a waveform's transmitter and its receiver, with the truth about it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..channels import Chain, Channel, Propagation
from ..channels.chain import Samples
from ..channels.description import Stage
from ..inputs.settings import Table
from ..profiles import Profile
from .cell_errors import energy
from .draws import Draw
from .neighbour import Neighbour, NeighbourSource


def read_surroundings(table: Table, profile: Profile) -> tuple[Channel, Neighbour | None]:
    """The tables [channel] and [neighbour], checked for use with a profile's waveform."""
    settings = table.table("channel")
    channel = Channel.from_table(settings)
    settings.finish()
    if isinstance(channel.propagation, Propagation) and channel.propagation.erasures is not None:
        table.fail("iid-rayleigh acts on cells; a waveform needs a channel such as rayleigh")
    channel.stages(profile.sample_rate, 1, None, 0)
    if not table.has("neighbour"):
        return channel, None
    return channel, Neighbour.read(table.table("neighbour"), profile, channel)


def read_bare_channel(table: Table, profile: Profile, kind: str) -> Channel:
    """The table [channel], for a kind that sends over several draws of it at once."""
    channel, neighbour = read_surroundings(table, profile)
    if neighbour or channel != Channel(channel.propagation):
        table.fail(
            f"the kind '{kind}' takes neither a neighbour nor front-end faults nor interference"
        )
    return channel


@dataclass(frozen=True)
class Reception:
    """`clean` lacks only the noise. The amplifier passed `gain` times its input undistorted."""

    amplified: Samples
    gain: float
    noisy: Samples
    clean: Samples


class Air:
    """A channel in three parts, so that a neighbour can join before the noise and the converter.

    Sample 0 of a reception is when the earliest path brings sample 0 of the signal.
    """

    def __init__(
        self,
        channel: Channel,
        neighbour: Neighbour | None,
        profile: Profile,
        power: float,
        noise_var: float,
    ) -> None:
        rate, faults = profile.sample_rate, channel.front_end
        self._fft_size = profile.fft_size
        self._neighbour = neighbour and NeighbourSource(neighbour, power / len(profile.carriers))
        oscillators = faults.oscillator_stages(rate, 0)
        self._amplifier = Chain(faults.amplifier_stages(math.sqrt(power)))
        leak = faults.leak_stages(math.sqrt(power))
        self._paths = Chain([*leak, *channel.propagation.stages(rate, 0), *oscillators])
        self._interference = Chain(channel.interference.stages(rate, power, 0))
        self._gain = Chain(faults.gain_stages(rate, 0))
        self._phase = Chain([stage for stage in oscillators if stage.name != "clock_offset"])
        self._noise = Chain([Stage("awgn_channel", {"noise_var": noise_var, "seed": 0})])
        # The receiver's gain control sees both users.
        both = power + (self._neighbour.power if self._neighbour else 0)
        self._converter = Chain(
            [*faults.gain_stages(rate, 0), *faults.converter_stages(math.sqrt(both))]
        )
        self._drift = 1e-6 * (faults.clock_offset_ppm or 0)
        delays = channel.propagation.paths(rate).delays
        self._first_path = math.floor(delays.min())
        self.echoes = math.ceil(delays.max()) - self._first_path
        """The samples from the earliest path to the last."""
        self._length = self._seed = 0

    def carry(
        self, signal: Samples, before: int, after: int, row_start: int, draw: Draw
    ) -> Reception:
        """The signal amid `before` and `after` samples of silence. A row starts at `row_start`."""
        self._seed = draw.seed("channel")
        amplified, gain = signal, 1.0
        if self._amplifier.kernels:
            amplified = self._amplifier.run(signal, self._seed)
            gain = float(np.sum((amplified * signal.conj()).real) / energy(signal))
        self._length = before + len(signal) + after + self._first_path
        stream = np.zeros(self._length, np.complex64)
        stream[before : before + len(signal)] = amplified
        arrived = self._paths.run(stream, self._seed)[self._first_path :]
        if self._neighbour:
            arrived += self._neighbour.samples(len(arrived), before + row_start, draw)
        if self._interference.kernels:
            arrived = self._interference.run(arrived, self._seed)
        noisy = self._noise.run(arrived, self._seed)
        converted = (self._converter.run(each, self._seed) for each in (noisy, arrived))
        return Reception(amplified, gain, *converted)

    def response(self, times: NDArray[np.float64], size: int, window_late: int = 0) -> Samples:
        """The last draw's true response at these times of its reception, as [times, size].

        It holds the fading, the oscillators' mean phase over a symbol, the clock's drift, the
        receiver's gain, and the ramp for a receiver that starts `window_late` samples late.
        """
        times = times + self._first_path
        response = self._paths.frequency_response(times, size)
        early = (
            self._first_path + window_late + (self._drift * times[:, None] if self._drift else 0)
        )
        if np.any(early):
            response *= np.exp(2j * np.pi * np.fft.fftfreq(size, 1) * early).astype(np.complex64)
        if self._phase.kernels:
            response *= self._mean_phasors(times)[:, None]
        if self._gain.kernels:
            gains = self._gain.run(np.ones(self._length, np.complex64), self._seed)
            places = np.rint(times - self._first_path).astype(int)
            response *= gains.take(places, mode="clip")[:, None]
        return response

    def _mean_phasors(self, times: NDArray[np.float64]) -> Samples:
        phasors = self._phase.run(np.ones(self._length, np.complex64), self._seed)
        sums = np.concatenate([[0], np.cumsum(phasors, dtype=complex)])
        ends = np.rint(np.add.outer([-self._fft_size / 2, self._fft_size / 2], times + 0.5)).astype(
            int
        )
        first, last = sums[np.clip(ends, 0, self._length)]
        return np.asarray(np.exp(1j * np.angle(last - first)), np.complex64)
