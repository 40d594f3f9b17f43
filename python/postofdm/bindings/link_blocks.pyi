# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence

from gnuradio import gr
from numpy.typing import ArrayLike

from .link import burst_format, payload_mode, receiver_statistics

QUEUE_BYTES: int

class burst_transmitter(gr.block):
    def __init__(
        self,
        format: burst_format,
        mode: payload_mode,
        gap: int = 0,
        max_papr_db: float | None = None,
        queue_bytes: int = 16777216,
    ) -> None: ...
    def set_format(self, format: burst_format, mode: payload_mode) -> None: ...
    def set_mode(self, mode: payload_mode) -> None: ...
    def set_max_papr_db(self, max_papr_db: float | None) -> None: ...
    def send(self, data: bytes | ArrayLike) -> bool: ...
    def finish(self) -> None: ...
    def rejected(self) -> int: ...
    def overflows(self) -> int: ...

class packet:
    data: bytes
    constellation: str
    code_rate: str
    start_sample: int
    snr_db: float
    evm_db: float
    level_db: float
    carrier_offset_hz: float
    clock_offset_ppm: float
    tones: int
    tone_db: float
    tone_hz: float
    pulses: int
    gain_step_db: float
    noisy_carriers: int
    noisy_rows: int

class burst_receiver(gr.block):
    def __init__(
        self, format: burst_format, sample_rate: float, worker_formats: Sequence[burst_format] = ()
    ) -> None: ...
    def set_format(
        self, format: burst_format, sample_rate: float, worker_formats: Sequence[burst_format] = ()
    ) -> None: ...
    def statistics(self) -> receiver_statistics: ...
    def collect_packets(self) -> None: ...
    def receive(self, timeout: float) -> packet | None: ...
    def ended(self) -> bool: ...
