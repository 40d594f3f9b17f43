# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' arrays in numpy's .npy and MATLAB's .mat format."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, shown
from .text_files import record_read

NPY = ".npy"
MAT = ".mat"
_NUMERIC = {
    "double",
    "single",
    *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)),
}


def read_npy(path: Path, most_values: int) -> NDArray[Any]:
    """Mapped first, so that a shape that the file only claims takes no memory."""
    record_read(path)
    try:
        values = np.lib.format.open_memmap(path, "r")  # type: ignore[no-untyped-call,unused-ignore]
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: not a numpy array of numbers ({error})") from None
    if values.size > most_values:
        raise InputError(
            f"{path}: it has {values.size} values, but must have at most {most_values}"
        )
    return np.array(values)


def read_mat(path: Path, most_values: int) -> NDArray[Any]:
    """The file's one numeric array. Single numbers beside it are passed over."""
    from scipy import io

    record_read(path)
    try:
        with path.open("rb") as file:
            listed = io.whosmat(file)
            sizes = {name: math.prod(shape) for name, shape, kind in listed if kind in _NUMERIC}
            arrays = [name for name, size in sizes.items() if size > 1] or list(sizes)
            if len(arrays) == 1 and sizes[arrays[0]] <= most_values:
                file.seek(0)
                return np.asarray(io.loadmat(file, variable_names=arrays)[arrays[0]])
    except NotImplementedError:
        raise InputError("it is of version 7.3; save it with -v7", origin=str(path)) from None
    except Exception as error:
        # scipy has no one error for a damaged file.
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        raise InputError(f"not a MATLAB file ({error})", origin=str(path)) from None
    raise InputError(
        f"its arrays are {shown(arrays)}, but it must hold just one, of up to {most_values} values",
        origin=str(path),
    )
