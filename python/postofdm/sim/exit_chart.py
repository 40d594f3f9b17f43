# SPDX-License-Identifier: GPL-3.0-or-later
"""Extrinsic information transfer (EXIT) charts of the FTN receiver, and what they predict."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from .. import kernel
from ..inputs.errors import InputError
from .ftn_frames import NoisyFrame, noisy_frames

Curve = NDArray[np.float64]

# The mutual information that goes in, in bits. Decoders change fastest in the middle.
INFORMATION = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8, 0.9, 0.96, 1])
# Feedback that includes the equaliser's own last answer needs a pass to have one.
_PASSES = 2
_MOST_ITERATIONS = 100
_NEAR_THE_END = 0.01


def information(llr: ArrayLike, bits: ArrayLike) -> float:
    """What true LLRs say about their bits, from 0 to 1; less if they overstate their certainty."""
    doubt = np.logaddexp(0, np.where(bits, np.negative(llr), llr))
    return max(0.0, 1 - float(np.mean(doubt)) / math.log(2))


@cache
def _spreads() -> Curve:
    """The deviation s of LLRs with the mean s^2 / 2 that carry each of INFORMATION."""
    spreads = np.linspace(0, 12, 600)[:, None]
    nodes, weights = special.roots_hermitenorm(60)
    doubt = np.logaddexp(0, -spreads * (spreads / 2 + nodes)) @ weights / weights.sum()
    return np.asarray(np.interp(INFORMATION, 1 - doubt / np.log(2), spreads[:, 0]))


def code_of(settings: Mapping[str, Any]) -> kernel.rsc_code:
    """The code of a codec with these keyword arguments."""
    return kernel.rsc_code(
        **{key: settings[key] for key in settings.keys() & {"generators", "method"}}
    )


@dataclass(frozen=True, eq=False)
class ExitChart:
    """The extrinsic information that equaliser and decoder give for each of INFORMATION."""

    equaliser: Curve
    decoder: Curve

    @classmethod
    def measure(
        cls,
        codec: kernel.ftn_codec,
        code: kernel.rsc_code,
        frame: NoisyFrame,
        random: np.random.Generator,
    ) -> Self:
        """From one frame, with Gaussian LLRs for the other side. `code` is the codec's."""
        coded = code.encode(frame.bits)
        noise = random.standard_normal(len(coded))
        given = [s * (s * (coded - 0.5) + noise) for s in _spreads()]
        answers = [codec.transfer(frame.samples, frame.noise_var, llr, _PASSES) for llr in given]
        sent = answers[0] != 0
        return cls(
            np.array([information(llr[sent], coded[sent]) for llr in answers]),
            np.array([information(code.extrinsic(llr * sent)[sent], coded[sent]) for llr in given]),
        )

    @classmethod
    def mean(cls, charts: Iterable[Self]) -> Self:
        return cls(*np.mean([(chart.equaliser, chart.decoder) for chart in charts], axis=0))

    def iterations(self) -> float:
        """The steps until the decoder does about as well as without interference.

        Infinite if the tunnel between the curves is closed.
        """
        goal = np.interp(self.equaliser[-1], INFORMATION, self.decoder) - _NEAR_THE_END
        known = 0.0
        for done in range(1, _MOST_ITERATIONS + 1):
            told = np.interp(known, INFORMATION, self.equaliser)
            known = float(np.interp(told, INFORMATION, self.decoder))
            if known >= goal:
                return done
        return math.inf


def exit_chart(
    pulse: ArrayLike,
    fft_size: int,
    tau: float,
    bits_per_symbol: int,
    ebn0_db: float,
    frames: int = 4,
    **settings: Any,
) -> ExitChart:
    """The chart of `kernel.ftn_codec` with these arguments, averaged over `frames` frames."""
    if frames < 1:
        raise InputError(f"frames is {frames}, but must be at least 1")
    codec = kernel.ftn_codec(pulse, fft_size, tau, bits_per_symbol, **settings)
    code = code_of(settings)
    random = np.random.default_rng(2)
    drawn = noisy_frames(codec, ebn0_db, frames)
    return ExitChart.mean(ExitChart.measure(codec, code, frame, random) for frame in drawn)


def smallest_packing(
    pulse: ArrayLike,
    fft_size: int,
    bits_per_symbol: int,
    ebn0_db: float,
    iterations: int = 10,
    frames: int = 4,
    **settings: Any,
) -> float:
    """The lowest tau from 0.5 to 1 whose chart predicts convergence within `iterations`.

    It bisects over the whole numbers of samples between symbols. `settings` are the codec's.
    """

    def converges(tau: float) -> bool:
        chart = exit_chart(pulse, fft_size, tau, bits_per_symbol, ebn0_db, frames, **settings)
        return chart.iterations() <= iterations

    packings = [2 * hop / fft_size for hop in range(fft_size // 4, fft_size // 2 + 1)]
    return packings[bisect_left(packings, True, hi=len(packings) - 1, key=converges)]
