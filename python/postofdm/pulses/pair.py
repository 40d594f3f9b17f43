# SPDX-License-Identifier: GPL-3.0-or-later
"""A transmit and a receive pulse with their lattice."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..inputs.errors import InputError
from .limits import LARGEST_OVERLAP, checked_count, checked_number, checked_size
from .prototypes import Taps


@dataclass(frozen=True, eq=False)
class PulsePair:
    """Real pulses for rows that are `hop` samples apart, on carriers 1 / fft_size apart.

    `rx_offset` is the index of rx[0] relative to tx[0]. The link's receiver places its window so
    that the echoes are late by 0 to `guard` samples. The pulses' scale does not matter to the
    receiver; a design gives both the energy fft_size.
    """

    tx: Taps = field(repr=False)
    rx: Taps = field(repr=False)
    fft_size: int
    hop: int
    rx_offset: int = 0
    guard: int = 0
    sample_rate: float | None = None
    """The rate in hertz that it was designed for, if any."""
    design: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """How it was made, as plain values. Two pairs that differ only here are equal."""

    def __post_init__(self) -> None:
        fft_size, hop = checked_lattice(self.fft_size, self.hop)
        tx, rx = (_checked_taps(key, getattr(self, key), hop) for key in ("tx", "rx"))
        guard = checked_count("guard", self.guard, 0, fft_size)
        offset = checked_count("rx_offset", self.rx_offset, -len(rx), len(tx) + 2**20)
        vars(self).update(tx=tx, rx=rx, fft_size=fft_size, hop=hop, rx_offset=offset, guard=guard)
        if self.sample_rate is not None:
            vars(self).update(sample_rate=checked_number("sample_rate", self.sample_rate, 1, 1e12))

    def _identity(self) -> tuple[object, ...]:
        taps = self.tx.tobytes(), self.rx.tobytes()
        return *taps, self.fft_size, self.hop, self.rx_offset, self.guard, self.sample_rate

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PulsePair) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


def cp_ofdm(fft_size: int, hop: int) -> PulsePair:
    """CP-OFDM with a prefix of hop - fft_size samples."""
    fft_size, hop = checked_lattice(fft_size, hop)
    prefix = hop - fft_size
    return PulsePair(np.ones(hop), np.ones(fft_size), fft_size, hop, prefix, min(prefix, fft_size))


def zp_ofdm(fft_size: int, hop: int) -> PulsePair:
    """OFDM with hop - fft_size zeros after each symbol, which the receiver folds back."""
    fft_size, hop = checked_lattice(fft_size, hop)
    guard = min(hop - fft_size, fft_size)
    return PulsePair(np.ones(fft_size), np.ones(hop), fft_size, hop, 0, guard)


def checked_lattice(fft_size: int, hop: int) -> tuple[int, int]:
    fft_size = checked_size(fft_size)
    return fft_size, checked_count("hop", hop, fft_size, 4 * fft_size)


def _checked_taps(name: str, taps: Taps, hop: int) -> Taps:
    values, most = np.asarray(taps), min(LARGEST_OVERLAP * hop, 2**22)
    if values.dtype.kind not in "iuf" or values.ndim != 1:
        raise InputError(f"{name} must be one row of real numbers")
    if not 1 <= len(values) <= most:
        raise InputError(f"{name} has {len(values)} taps, but must have from 1 to {most}", name)
    if not 1e-12 <= np.abs(values).max() <= 1e12:
        raise InputError(f"{name} must have finite taps, the largest from 1e-12 to 1e12")
    return values.astype(float)
