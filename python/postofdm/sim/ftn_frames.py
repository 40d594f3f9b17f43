# SPDX-License-Identifier: GPL-3.0-or-later
"""Random frames of an FTN codec in white noise."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from .. import kernel

# Enough to know the mean energy within 0.02 dB.
_BITS_FOR_ENERGY = 400_000


@dataclass(frozen=True, eq=False)
class NoisyFrame:
    bits: NDArray[np.uint8]
    samples: NDArray[np.complex64]
    noise_var: float

    @classmethod
    def draw(cls, codec: kernel.ftn_codec, noise_var: float, random: np.random.Generator) -> Self:
        bits = random.integers(2, size=codec.data_bits, dtype=np.uint8)
        channel = kernel.awgn_channel(noise_var, int(random.integers(2**63)))
        return cls(bits, channel.apply(codec.encode(bits)), noise_var)


def frame_energy(codec: kernel.ftn_codec) -> float:
    """The mean energy that a frame radiates. Precoding lowers it, though it raises the symbols'."""
    shape = min(1 + _BITS_FOR_ENERGY // codec.data_bits, 1000), codec.data_bits
    frames = np.random.default_rng(0).integers(2, size=shape, dtype=np.uint8)
    return float(np.mean([np.sum(codec.encode(bits).view(np.float32) ** 2) for bits in frames]))


def noisy_frames(
    codec: kernel.ftn_codec, ebn0_db: float, count: int, seed: int = 1
) -> Iterator[NoisyFrame]:
    """Eb is the radiated energy for each data bit."""
    noise_var = frame_energy(codec) / codec.data_bits / 10 ** (ebn0_db / 10)
    random = np.random.default_rng(seed)
    return (NoisyFrame.draw(codec, noise_var, random) for _ in range(count))
