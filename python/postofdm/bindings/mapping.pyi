# SPDX-License-Identifier: GPL-3.0-or-later
# Made by "./run generate".
import numpy as np
from gnuradio import digital
from numpy.typing import ArrayLike, NDArray

def named_points(name: str) -> NDArray[np.complex64]: ...
def points_of(points: ArrayLike | digital.constellation) -> NDArray[np.complex64]: ...

class mapper:
    def __init__(self, points: ArrayLike | digital.constellation) -> None: ...
    @property
    def bits_per_cell(self) -> int: ...
    def map(self, bits: ArrayLike) -> NDArray[np.complex64]: ...

class soft_mapper:
    def __init__(self, points: ArrayLike | digital.constellation) -> None: ...
    def map(self, llr: ArrayLike) -> tuple[NDArray[np.complex64], NDArray[np.float32]]: ...

class demapper:
    def __init__(
        self,
        points: ArrayLike | digital.constellation,
        method: str = "log-map",
        rate: int | None = None,
    ) -> None: ...
    @staticmethod
    def methods() -> list[str]: ...
    @property
    def distances(self) -> int: ...
    @property
    def bits_per_cell(self) -> int: ...
    def llr(
        self,
        y: ArrayLike,
        noise_var: ArrayLike,
        gain: ArrayLike | None = None,
        priors: ArrayLike | None = None,
        q_delay: bool = False,
    ) -> NDArray[np.float32]: ...
