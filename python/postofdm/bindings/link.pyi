# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .waveform import link_waveform

BURST_RMS: float
LARGEST_PAYLOAD_BYTES: int

class payload_mode:
    def __init__(
        self, constellation: str = "qpsk", code_rate: str = "1/2", own_points: int = 0
    ) -> None: ...
    @property
    def points(self) -> list[complex]: ...
    @staticmethod
    def constellation_names() -> list[str]: ...
    @staticmethod
    def code_rate_names() -> list[str]: ...
    @property
    def constellation(self) -> str: ...
    @property
    def code_rate(self) -> str: ...
    @property
    def bits_per_cell(self) -> int: ...
    def cells(self, payload_bytes: int) -> int: ...

class burst_format:
    def __init__(
        self,
        waveform: link_waveform,
        carriers: Sequence[int],
        pilot_carrier_spacing: int = 4,
        pilot_row_spacing: int = 4,
        pilot_boost_db: float = 2,
        preamble_periods: int = 0,
        max_offset: float = 8,
        own_points: Sequence[complex] = (),
    ) -> None: ...
    @property
    def waveform(self) -> link_waveform: ...
    @property
    def body_start(self) -> int: ...
    def rows(self, payload_bytes: int, mode: payload_mode) -> int: ...
    def length(self, payload_bytes: int, mode: payload_mode) -> int: ...
    def response_times(self, payload_bytes: int, mode: payload_mode) -> NDArray[np.float64]: ...

class burst_transmitter:
    def __init__(self, format: burst_format, max_papr_db: float | None = None) -> None: ...
    def transmit(
        self,
        data: bytes | ArrayLike,
        mode: payload_mode,
        header: tuple[int, int, int, int] | None = None,
    ) -> NDArray[np.complex64]: ...
    @property
    def gain(self) -> float: ...
    @property
    def cells(self) -> NDArray[np.complex64]: ...

class receiver_statistics:
    samples: int
    detections: int
    header_failures: int
    unsupported_headers: int
    crc_failures: int
    packets: int

class received_burst:
    mode: payload_mode
    crc_ok: bool
    data: bytes
    cells: NDArray[np.complex64]
    variances: NDArray[np.float32]
    start_sample: int
    snr_db: float
    evm_db: float
    level_db: float
    carrier_offset: float
    clock_offset_ppm: float
    tones: int
    tone_db: float
    tone_frequency: float
    pulses: int
    gain_step_db: float
    noisy_carriers: int
    noisy_rows: int

class burst_receiver:
    def __init__(
        self, format: burst_format, worker_formats: Sequence[burst_format] = ()
    ) -> None: ...
    def push(self, samples: ArrayLike) -> list[received_burst]: ...
    def flush(self) -> list[received_burst]: ...
    @property
    def statistics(self) -> receiver_statistics: ...
    def decode_known(
        self,
        samples: ArrayLike,
        payload_bytes: int,
        mode: payload_mode,
        response: ArrayLike | None,
        noise_var: float,
    ) -> received_burst: ...
