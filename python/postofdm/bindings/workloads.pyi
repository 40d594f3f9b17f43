# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from collections.abc import Callable, Sequence

from .frames import frame_receiver
from .waveform import modulator, receiver

def transforms(size: int, count: int) -> Callable[[], None]: ...
def modulation(modulator: modulator, carriers: Sequence[int], rows: int) -> Callable[[], None]: ...
def demodulation(
    receiver: receiver, carriers: Sequence[int], groups: int
) -> Callable[[], None]: ...
def frame_demodulation(
    receiver: frame_receiver, carriers: Sequence[int], frames: int
) -> Callable[[], None]: ...
