# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Callable, Sequence

from . import frames as framed
from . import waveform

def frame_demodulation(
    receiver: framed.frame_receiver, carriers: Sequence[int], frames: int
) -> Callable[[], None]: ...
def transforms(size: int, count: int) -> Callable[[], None]: ...
def modulation(
    modulator: waveform.modulator, carriers: Sequence[int], rows: int
) -> Callable[[], None]: ...
def demodulation(
    receiver: waveform.receiver, carriers: Sequence[int], groups: int
) -> Callable[[], None]: ...
