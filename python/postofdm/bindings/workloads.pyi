# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Callable, Sequence

from . import waveform

def transforms(size: int, count: int) -> Callable[[], None]: ...
def modulation(
    modulator: waveform.modulator, carriers: Sequence[int], rows: int
) -> Callable[[], None]: ...
def demodulation(
    receiver: waveform.receiver, carriers: Sequence[int], groups: int
) -> Callable[[], None]: ...
