# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole burst link: packets in, packets out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

from ... import kernel
from ...channels.chain import Samples
from ...inputs.settings import Table
from ...profiles import BURST_RMS, Profile
from .. import emission
from ..air import read_surroundings
from ..cell_errors import add_evm, add_sir
from ..draws import Draw
from ..metrics import Metric
from ..noise import Expense, Noise
from ..simulation import read_measures
from ..tally import Tally
from .on_air import OnAir

_MEASURES = ("packet_loss", "ber", "goodput", "evm", "sir", *emission.MEASURES)
# The demapper needs some noise to scale its soft bits by.
_LEAST_NOISE_VAR = 1e-6 * BURST_RMS**2
_DURATION = Metric(
    "burst_ms",
    "Burst duration",
    "mean",
    "From the start of the preamble to the end of the last pulse.",
    "ms",
    of_transmitter=True,
)
_KNOWLEDGE = {
    "estimated": "Where it is estimated, the receiver finds the burst, synchronises, reads the "
    "header and estimates the channel and the noise, as on the air.",
    "perfect": "Where it is perfect, the receiver is told the burst's start and format, the true "
    "response at each symbol and the power of the noise, but not that of any interference.",
}


@dataclass(frozen=True)
class Link(OnAir):
    kind: ClassVar[str] = "link"
    trial: ClassVar[str] = "packet"

    knowledge: str

    @classmethod
    def read(cls, table: Table, profile: Profile | None) -> Self:
        assert profile is not None
        return cls(
            Noise.read(table),
            profile,
            *read_surroundings(table, profile),
            read_measures(table, _MEASURES),
            table.choice("knowledge", _KNOWLEDGE, "estimated"),
        )

    @cached_property
    def expense(self) -> Expense:
        size = self.profile.packet_bytes
        samples = self.profile.burst_samples(size)
        return Expense(BURST_RMS**2, samples, self.profile.mode.cells(size), 8 * size)

    def metrics(self) -> Sequence[Metric]:
        own = {
            "packet_loss": Metric(
                "packet_loss",
                "Packet loss",
                "error rate",
                "The share of packets that were missed, or did not arrive bit for bit.",
            ),
            "ber": Metric(
                "ber",
                "BER",
                "error rate",
                "Of the payload after decoding, whatever its CRC says. A burst that was missed "
                "counts as all zeros, so about half its bits are wrong.",
            ),
            "goodput": Metric(
                "goodput_mbps",
                "Goodput",
                "share",
                "The payload bits of good packets per second, with bursts back to back.",
                "Mbit/s",
                scale=self.expense.bits / self.expense.samples * self.profile.sample_rate / 1e6,
            ),
        }
        chosen = [own[name] for name in self.measure if name in own]
        return [*chosen, *self.signal_metrics(), _DURATION]

    def definitions(self) -> dict[str, str]:
        return {
            "Trial": "One packet through the whole link, over a new draw of the channel.",
            "Channel knowledge": _KNOWLEDGE[self.knowledge],
            "Noise": "SNR is the mean burst power over the noise power in the whole sample rate. "
            "Es and Eb are the energy of the whole burst, with preamble, header, pilots, prefix, "
            "CRC and code, for each payload cell and each payload bit.",
        }

    def run(self, draws: Iterable[Draw], tally: Tally) -> None:
        profile, mode, size = self.profile, self.profile.mode, self.profile.packet_bytes
        layout = profile.burst_format()
        transmitter = profile.transmitter()
        receiver = kernel.burst_receiver(profile.burst_format())
        times, bins = layout.response_times(size, mode), layout.waveform.receiver.response_size
        air, emitted = self.air(), self.emission()
        noise_var = max(self.noise_var, _LEAST_NOISE_VAR)
        perfect = self.knowledge == "perfect"

        for draw in draws:
            random = draw.generator("data")
            # At any place in the detector's frames.
            start = int(random.integers(profile.fft_size, 2 * profile.fft_size))
            data = random.bytes(size)
            burst = transmitter.transmit(data, mode)
            heard = air.carry(burst, start, air.echoes + profile.fft_size, layout.body_start, draw)
            emitted.add(tally, draw, heard.amplified)
            tally.add(_DURATION.key, 1e3 * len(burst) / profile.sample_rate)
            if perfect or "sir" in self.measure:
                truth = air.response(times + start, bins) * (transmitter.gain * heard.gain)
            if perfect:
                found = [receiver.decode_known(heard.noisy[start:], size, mode, truth, noise_var)]
            else:
                found = receiver.push(heard.noisy) + receiver.flush()
            self._count(tally, data, transmitter.cells, found)
            if "sir" in self.measure:
                clean = receiver.decode_known(
                    heard.clean[start:], size, mode, truth, _LEAST_NOISE_VAR
                )
                add_sir(tally, transmitter.cells, clean.cells, _LEAST_NOISE_VAR / clean.variances)

    def _count(
        self, tally: Tally, data: bytes, cells: Samples, found: Sequence[kernel.received_burst]
    ) -> None:
        fitting = (b for b in found if len(b.data) == len(data) and len(b.cells) == len(cells))
        burst = max(fitting, key=lambda burst: burst.crc_ok, default=None)
        good = burst is not None and burst.crc_ok and burst.data == data
        tally.add("packet_loss", not good)
        tally.add("goodput_mbps", good)
        wrong = int.from_bytes(data) ^ int.from_bytes(burst.data if burst else b"")
        tally.add("ber", wrong.bit_count(), 8 * len(data))
        if burst and "evm" in self.measure:
            add_evm(tally, cells, burst.cells)
