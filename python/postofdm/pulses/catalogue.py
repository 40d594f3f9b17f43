# SPDX-License-Identifier: GPL-3.0-or-later
"""From what a user calls a pulse to its taps."""

import inspect
import os
from collections.abc import Callable

from numpy.typing import ArrayLike

from ..inputs.errors import InputError
from ..inputs.settings import suggestion
from ..inputs.text_files import is_file_name
from .gaussian import egf, iota
from .own import fit, read_taps
from .prototypes import Taps, npr1, phydyas, qmf1, rrc, tfl1

PulseSpec = str | os.PathLike[str] | ArrayLike

_BY_NAME: dict[str, Callable[..., Taps]] = {
    make.__name__: make for make in (npr1, tfl1, qmf1, phydyas, iota, egf, rrc)
}


def names() -> list[str]:
    return list(_BY_NAME)


def parameters(name: str) -> dict[str, float]:
    """What the named pulse takes besides fft_size, with the defaults."""
    _, *others = inspect.signature(_maker(name)).parameters.values()
    return {parameter.name: parameter.default for parameter in others}


def by_name(name: str, fft_size: int, **settings: float) -> Taps:
    """A built-in pulse: by_name("egf", 512, alpha=3) is egf(512, alpha=3)."""
    known = parameters(name)
    for key in sorted(settings.keys() - known.keys()):
        takes = " and ".join(known) or "no parameters"
        raise InputError(f"{key} does not apply to the pulse {name}, which takes {takes}")
    return _maker(name)(fft_size, **settings)


def resolve(pulse: PulseSpec, fft_size: int) -> Taps:
    """The taps for a built-in name, a file of taps, or taps. The last two go through `fit`."""
    if isinstance(pulse, str) and not is_file_name(pulse):
        return by_name(pulse, fft_size)
    if isinstance(pulse, str | os.PathLike):
        return fit(read_taps(pulse), fft_size)
    return fit(pulse, fft_size)


def _maker(name: str) -> Callable[..., Taps]:
    key = name.strip().lower()
    if key not in _BY_NAME:
        raise InputError(f"there is no pulse '{name}'; {suggestion(key, _BY_NAME)}")
    return _BY_NAME[key]
