# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

LOWEST_PAPR_DB: float
HIGHEST_PAPR_DB: float

class peak_reducer:
    def __init__(self, max_papr_db: float, fft_size: int, carriers: Sequence[int] = ()) -> None: ...
    def set_max_papr_db(self, max_papr_db: float) -> None: ...
    def reduce(self, samples: ArrayLike) -> NDArray[np.complex64]: ...
