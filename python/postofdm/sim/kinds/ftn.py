# SPDX-License-Identifier: GPL-3.0-or-later
"""Coded frames of FTN-OQAM in white noise, through the turbo receiver."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ... import kernel
from ...inputs import carriers as carrier_maps
from ...inputs.settings import Table
from ...profiles import Profile
from ...profiles.pulse import Pulse
from ...report import Axes
from ..draws import Draw
from ..exit_chart import INFORMATION, ExitChart, code_of
from ..frame_errors import BER, FER, ITERATIONS, add_frame
from ..ftn_frames import NoisyFrame, frame_energy
from ..metrics import Metric
from ..noise import Expense, Noise
from ..simulation import Simulation, Trace
from ..tally import Tally

_BITS_PER_SYMBOL = {"qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
# The codec's own arguments, by type. It checks their values, and supplies what is left out.
_WORDS = ("generators", "sipc", "equaliser", "feedback", "method")
_WHOLE_NUMBERS = ("data_bits", "degree", "filter_length")
_NUMBERS = ("code_rate", "sipc_alpha", "sipc_beta", "precoded_rate")
_FLAGS = ("protect_bits", "protect_positions", "early_stop")

_TUNNEL = Metric(
    "open_tunnel",
    "Open EXIT tunnel",
    "share",
    "The share of frames whose own EXIT chart leads, within the iterations allowed, to what the "
    "decoder achieves without interference. The smallest workable packing is the lowest with a "
    "share near 1.",
)


@dataclass(frozen=True)
class Ftn(Simulation):
    kind: ClassVar[str] = "ftn"
    trial: ClassVar[str] = "frame"
    uses_profiles: ClassVar[bool] = False

    pulse: Pulse
    fft_size: int
    carriers: tuple[int, ...]
    tau: float
    constellation: str
    options: dict[str, Any]
    iterations: int
    exit_chart: bool

    @classmethod
    def read(cls, table: Table, profile: Profile | None) -> Self:
        fft_size = table.integer("fft_size", 128, 4, 2**17)
        options: dict[str, Any] = {
            key: table.text(key).strip().lower() for key in _WORDS if table.has(key)
        }
        options |= {
            key: table.integer(key, None, 0, 2**31) for key in _WHOLE_NUMBERS if table.has(key)
        }
        options |= {key: table.number(key) for key in _NUMBERS if table.has(key)}
        options |= {key: table.flag(key) for key in _FLAGS if table.has(key)}
        simulation = cls(
            Noise.read(table),
            Pulse.read(table, fft_size, "phydyas"),
            fft_size,
            carrier_maps.parse(table.value("carriers", fft_size), fft_size),
            table.number("tau", 0.8, 0.5, 1),
            table.choice("constellation", _BITS_PER_SYMBOL, "16qam"),
            options,
            table.integer("iterations", 10, 1, 1000),
            table.flag("exit_chart", False),
        )
        simulation._codec()
        return simulation

    def _codec(self) -> kernel.ftn_codec:
        taps, bits = self.pulse.taps(self.fft_size), _BITS_PER_SYMBOL[self.constellation]
        return kernel.ftn_codec(
            taps, self.fft_size, self.tau, bits, carriers=self.carriers, **self.options
        )

    @cached_property
    def expense(self) -> Expense:
        codec = self._codec()
        cells = codec.symbols * len(self.carriers) / 2
        return Expense(frame_energy(codec) / codec.samples, codec.samples, cells, codec.data_bits)

    def metrics(self) -> Sequence[Metric]:
        return [BER, FER, ITERATIONS, *[_TUNNEL] * self.exit_chart]

    def cost(self) -> float:
        passes = self.iterations + 3 * len(INFORMATION) * self.exit_chart
        return self.expense.bits * passes

    def definitions(self) -> dict[str, str]:
        return {
            "Trial": "One coded frame in one burst, in white noise, with perfect synchronisation.",
            "Noise": "SNR is the mean burst power over the noise power in the whole sample rate. "
            "Es and Eb are the energy radiated, for each pair of real symbols and each data bit.",
        }

    def run(self, draws: Iterable[Draw], tally: Tally) -> None:
        codec, noise_var = self._codec(), self.noise_var
        code = code_of(self.options)
        for draw in draws:
            frame = NoisyFrame.draw(codec, noise_var, draw.generator("data"))
            history = codec.decode_history(frame.samples, noise_var, self.iterations)
            wrong = np.count_nonzero(history != frame.bits, axis=1)
            add_frame(tally, wrong[-1], codec.data_bits, codec.iterations_run)
            tally.add_array("convergence", wrong / codec.data_bits)
            if self.exit_chart:
                chart = ExitChart.measure(codec, code, frame, draw.generator("priors"))
                tally.add(_TUNNEL.key, chart.iterations() <= self.iterations)
                tally.add_array("exit", [chart.equaliser, chart.decoder])

    def traces(self, tally: Tally) -> Sequence[Trace]:
        convergence = Trace(
            "convergence",
            "BER after each iteration",
            Axes("Iteration", "BER", log_y=True),
            np.arange(1.0, self.iterations + 1),
            tally.arrays["convergence"] / tally.trials,
            "The first iteration is the first decoding. A curve ends where no error is left.",
        )
        if not self.exit_chart:
            return [convergence]
        equaliser, decoder = tally.arrays["exit"] / tally.trials
        axes = Axes(
            "From the decoder (bit)", "From the equaliser (bit)", x_limits=(0, 1), y_limits=(0, 1)
        )
        meaning = (
            "Mutual information between coded bits and their extrinsic LLRs. The receiver "
            "converges if the equaliser's curve is above the decoder's almost to the right edge."
        )
        return [
            convergence,
            Trace("exit", "EXIT chart", axes, INFORMATION, equaliser, meaning, "equaliser"),
            Trace("exit", "EXIT chart", axes, decoder, INFORMATION, meaning, "decoder"),
        ]
