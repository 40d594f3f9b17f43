# SPDX-License-Identifier: GPL-3.0-or-later
"""A measured impulse response, from an array or from a file."""

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inputs.array_files import MAT, NPY, read_mat, read_npy
from ..inputs.errors import InputError
from ..inputs.tables import NumberTable, read_table
from .path_file import DELAY_WORDS, LONGEST_DELAY, header_words, read_delays

MOST_TAPS = 4096
MOST_VALUES = 2**24
# More than this would swamp the settings that every result carries.
_MOST_WRITTEN_OUT = 1024
_REAL = re.compile(r"re|real|i|inphase")
_IMAGINARY = re.compile(r"im|imag|imaginary|q|quadrature")


@dataclass(frozen=True)
class ImpulseResponse:
    """Complex taps, [taps] or [snapshots, taps]. Without `delays`, in seconds, they lie evenly."""

    taps: NDArray[Any] = field(compare=False, repr=False)
    delays: tuple[float, ...] | None = None
    digest: str = field(init=False)

    def __post_init__(self) -> None:
        taps = np.asarray(self.taps)
        if taps.dtype.kind not in "iufc" or taps.ndim not in (1, 2) or not taps.size:
            raise InputError(
                f"the impulse response has the type {taps.dtype} and the shape {taps.shape}, but "
                "must be numbers of shape [taps] or [snapshots, taps]"
            )
        if taps.ndim == 1 or taps.shape[1] == 1:
            taps = taps.reshape(1, -1)
        if taps.shape[1] > MOST_TAPS or taps.size > MOST_VALUES:
            raise InputError(
                f"the impulse response has the shape {taps.shape}, but must have at most "
                f"{MOST_TAPS} taps and {MOST_VALUES} values; each row is one snapshot"
            )
        taps = taps.astype(np.complex128)
        if not 0 < abs(taps).max() < 1e100:
            raise InputError("the impulse response must be finite, and not all zeros")
        if self.delays is not None and len(self.delays) != taps.shape[1]:
            raise InputError(f"{len(self.delays)} delays do not fit {taps.shape[1]} taps", "delays")
        if not all(0 <= delay <= LONGEST_DELAY for delay in self.delays or ()):
            raise InputError(f"delays must be in seconds, from 0 to {LONGEST_DELAY}", "delays")
        taps.setflags(write=False)
        object.__setattr__(self, "taps", taps)
        object.__setattr__(self, "digest", hashlib.sha256(taps.tobytes()).hexdigest()[:20])

    def to_dict(self) -> dict[str, Any]:
        """A large one is only described."""
        delays = {} if self.delays is None else {"delays": list(self.delays)}
        if self.taps.size > _MOST_WRITTEN_OUT:
            return {"shape": list(self.taps.shape), "digest": self.digest, **delays}
        return {"real": self.taps.real.tolist(), "imag": self.taps.imag.tolist(), **delays}


def read_impulse_response(path: Path) -> ImpulseResponse:
    readers = {NPY: read_npy, MAT: read_mat}
    if read := readers.get(path.suffix.lower()):
        taps, delays = read(path, MOST_VALUES), None
    else:
        taps, delays = _from_text(read_table(path))
    try:
        return ImpulseResponse(taps, delays)
    except InputError as error:
        raise InputError(error.cause, origin=str(path)) from None


def _from_text(table: NumberTable) -> tuple[NDArray[Any], tuple[float, ...] | None]:
    """One tap in each row if the columns are its parts, and otherwise one snapshot."""
    words = header_words(table)

    def named(matches: Any) -> int | None:
        return next((n for n, name in enumerate(words) if any(map(matches, name))), None)

    real, imaginary = named(_REAL.fullmatch), named(_IMAGINARY.fullmatch)
    delay = named(DELAY_WORDS.__contains__)
    if (phase := named({"phase", "angle"}.__contains__)) is not None:
        table.fail(0, f"{table.header[phase]!r} is a phase; give real and imaginary parts")
    if real is not None and imaginary is not None and real != imaginary:
        taps = table.real_column(real) + 1j * table.real_column(imaginary)
        used = [real, imaginary] + ([] if delay is None else [delay])
        table.report_ignored(used, "delays, and real and imaginary parts")
    elif delay is not None and table.width == 2:
        taps = table.complex_column(1 - delay)
    elif delay is not None:
        table.fail(0, "it is unclear which columns hold the taps; head them real and imag")
    else:
        taps = np.column_stack([table.complex_column(n) for n in range(table.width)])
        is_pairs = table.width == 2 and len(taps) > 1 and not taps.imag.any()
        return (taps @ [1, 1j] if is_pairs else taps), None
    return taps, None if delay is None else tuple(read_delays(table, delay, words[delay]))
