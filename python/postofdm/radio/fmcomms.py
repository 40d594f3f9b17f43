# SPDX-License-Identifier: GPL-3.0-or-later
"""Analog Devices' AD-FMCOMMS boards and the Pluto, through gr-iio."""

import re
from contextlib import suppress
from typing import Any

from gnuradio import gr

from ..bindings import iio_blocks
from ..inputs.errors import InputError
from . import watchdog
from .device_names import IioName
from .libiio import Board, Channel
from .port import PLUTO_USB, Port
from .ranges import Ranges, with_unit

_BUFFER_SAMPLES = 2**15
# The kernel queues four buffers each way, and the server and the sockets hold a few more.
_QUEUED_BUFFERS = 16
_STATUS_REGISTER, _UNDERFLOW, _OVERFLOW = 0x80000088, 1, 4
_RAILS = ["voltage0", "voltage1"]
_PHY = "ad9361-phy"
# Two for each rail of up to two channels.
_TONES = 8


def open_port(name: IioName, transmits: bool) -> Port:
    """Tells the boards apart by the devices that they list."""
    board = Board(name)
    if board.has(_PHY):
        return Ad9361Port(board, transmits)
    for slot in ("lpc", "hpc"):
        if board.has(f"cf-ad9643-core-{slot}"):
            return Fmcomms1Port(board, transmits, slot)
    raise InputError(f"the board at {name} is none of AD-FMCOMMS1, 2, 3, 4 and Pluto")


class _BoardPort(Port):
    """`core` is the device that streams. Its first two channels are I and Q."""

    def __init__(self, board: Board, transmits: bool, core: str) -> None:
        super().__init__(transmits)
        self._board = board
        self._core = core
        self._losses: int | None = None
        bits = [board.bits(Channel(core, rail, transmits)) for rail in _RAILS]
        if not (bits[0] and bits[1]):
            raise InputError(
                f"the board at {board.uri} has no {core} with two channels; "
                "AD-FMCOMMS5 and custom designs are not supported"
            )
        self._full_scale = 2.0 ** (bits[0] - 1)
        self.block = self._open_sink() if transmits else self._open_source()

    def _open_source(self) -> Any:
        source = iio_blocks.device_source(self._board.context, self._core, _RAILS, _BUFFER_SAMPLES)
        joiner = self._joiner = iio_blocks.rails_to_samples(self._full_scale)
        whole = gr.hier_block2("board_source", _complex_ports(0), _complex_ports(1))
        for rail in range(len(_RAILS)):
            source.set_min_output_buffer(rail, 4 * _BUFFER_SAMPLES)
            whole.connect((source, rail), (joiner, rail))
        whole.connect(joiner, whole)
        return whole

    def _open_sink(self) -> Any:
        # This comes before the muting, which must not hit another program.
        try:
            sink = iio_blocks.device_sink(self._board.context, self._core, _RAILS, _BUFFER_SAMPLES)
        except RuntimeError as error:
            raise RuntimeError(f"{error}; is another program transmitting on it?") from None
        splitter = iio_blocks.samples_to_rails(self._full_scale, self._mute())
        whole = gr.hier_block2("board_sink", _complex_ports(1), _complex_ports(0))
        whole.connect(whole, splitter)
        for rail in range(len(_RAILS)):
            whole.connect((splitter, rail), (sink, rail))
        return whole

    def _mute(self) -> iio_blocks.transmit_gain | None:
        """Silences the tone generator, which gets the converter back when the stream is closed."""
        for number in range(_TONES):
            tone = Channel(self._core, f"altvoltage{number}", True)
            if self._board.read(tone, "scale") is not None:
                self._board.write(tone, "scale", 0)
        return None

    def set_backlog(self, samples: int) -> None:
        self._joiner.set_min_output_buffer(0, samples)

    def is_same_radio(self, other: Port) -> bool:
        return isinstance(other, _BoardPort) and other._board.uri == self._board.uri

    def latency_samples(self) -> int:
        return _QUEUED_BUFFERS * _BUFFER_SAMPLES

    def losses(self) -> int:
        """Counts the calls that find the board's flag set; the first only clears it."""
        flag = _UNDERFLOW if self.transmits else _OVERFLOW
        is_set = self._board.take_flag(self._core, _STATUS_REGISTER, flag)
        self._losses = 0 if self._losses is None else self._losses + is_set
        return self._losses


class Ad9361Port(_BoardPort):
    """The first channel of an AD-FMCOMMS2, 3 or 4 or a Pluto."""

    model = "AD9361"
    _gain = iio_blocks.MUTED_DB

    def __init__(self, board: Board, transmits: bool) -> None:
        super().__init__(
            board, transmits, "cf-ad9361-dds-core-lpc" if transmits else "cf-ad9361-lpc"
        )
        self._path = Channel(_PHY, "voltage0", transmits)
        self._oscillator = Channel(_PHY, f"altvoltage{int(transmits)}", True)
        if _is_pluto(board) and board.uri != "local:":
            self.bottleneck = PLUTO_USB
        if not transmits:
            for correction in ("quadrature", "rf_dc_offset", "bb_dc_offset"):
                board.write(self._path, f"{correction}_tracking_en", 1)

    def _mute(self) -> iio_blocks.transmit_gain:
        paths = (Channel(_PHY, f"voltage{number}", True) for number in range(2))
        handles = {path.name: handle for path in paths if (handle := self._board.handle(path))}
        states = watchdog.start(self._board.uri, _PHY, iio_blocks.MUTED_DB, list(handles))
        self._transmit_gain = iio_blocks.transmit_gain(list(handles.values()), states)
        super()._mute()
        return self._transmit_gain

    def rates(self) -> Ranges:
        return Ranges([(521e3, 61.44e6)])

    def set_rate(self, rate: float) -> float:
        self._board.set_ad9361_rate(_PHY, round(rate))
        # Another program may have left a Pluto's FPGA dividing the rate by 8.
        stream = Channel(self._core, _RAILS[0], self.transmits)
        if offered := self._board.read(stream, "sampling_frequency_available"):
            self._board.write(stream, "sampling_frequency", offered.split()[0])
        filters = self._available(self._path, "rf_bandwidth", 200e3, 40e6)
        self._board.write(self._path, "rf_bandwidth", round(filters.at_least(rate)))
        return self._board.number(self._path, "sampling_frequency")

    def frequencies(self) -> Ranges:
        return self._available(self._oscillator, "frequency", 70e6, 6e9)

    def set_frequency(self, frequency: float) -> float:
        return self._set(self._oscillator, "frequency", round(frequency), 1e3, "Hz")

    def gains(self) -> Ranges:
        usual = (-89.75, 0.0) if self.transmits else (-3.0, 71.0)
        return self._available(self._path, "hardwaregain", *usual)

    def set_gain(self, gain: float) -> float:
        if not self.transmits:
            self._board.write(self._path, "gain_control_mode", "manual")
            return self._set(self._path, "hardwaregain", round(gain), 1, "dB")
        try:
            self._gain = self._set(self._path, "hardwaregain", round(4 * gain) / 4, 1, "dB")
        finally:
            # This mutes the board again, unless the flowgraph runs.
            self._transmit_gain.set_gain(self._gain)
        return self._gain

    def set_automatic_gain(self) -> bool:
        self._board.write(self._path, "gain_control_mode", "fast_attack")
        return True

    def antennas(self) -> list[str]:
        return (self._board.read(self._path, "rf_port_select_available") or "").split()

    def antenna(self) -> str | None:
        return self._board.read(self._path, "rf_port_select")

    def set_antenna(self, name: str) -> None:
        self._board.write(self._path, "rf_port_select", name)

    def _available(self, channel: Channel, attribute: str, low: float, high: float) -> Ranges:
        """What the driver lists as "[lowest step highest]", or the given range if it is too old."""
        text = self._board.read(channel, f"{attribute}_available") or ""
        if listed := re.fullmatch(r"\[(\S+) \S+ (\S+)\]", text):
            low, high = float(listed[1]), float(listed[2])
        return Ranges([(low, high)])

    def _set(
        self, channel: Channel, attribute: str, wanted: float, tolerance: float, unit: str
    ) -> float:
        # What the board has instead tells more than its error code.
        with suppress(ValueError):
            self._board.write(channel, attribute, wanted)
        actual = self._board.number(channel, attribute)
        if abs(actual - wanted) > tolerance:
            raise InputError(
                f"the board at {self._board.uri} did not take the {attribute} "
                f"{with_unit(wanted, unit)}; it has {with_unit(actual, unit)}"
            )
        return actual


class Fmcomms1Port(_BoardPort):
    """An AD-FMCOMMS1, whose converters, synthesisers and amplifier are devices of their own."""

    model = "AD-FMCOMMS1"

    def __init__(self, board: Board, transmits: bool, slot: str) -> None:
        core = f"cf-ad9122-core-{slot}" if transmits else f"cf-ad9643-core-{slot}"
        super().__init__(board, transmits, core)
        side = "tx" if transmits else "rx"
        self._oscillator = Channel(f"adf4351-{side}-{slot}", "altvoltage0", True)
        self._amplifiers = [Channel(f"ad8366-{slot}", rail, True) for rail in _RAILS]
        converter = Channel(core, "altvoltage0" if transmits else "voltage0", transmits)
        self._clock = (converter, "sampling_frequency")
        if not transmits and board.read(*self._clock) is None:
            # Older drivers leave the ADC's rate to the clock chip.
            self._clock = (Channel(f"ad9523-{slot}", "altvoltage2", True), "frequency")

    def rates(self) -> Ranges:
        return Ranges()

    def set_rate(self, rate: float) -> float:
        # Its dividers give few rates. Whichever it ends up with, the stream is resampled to it.
        with suppress(ValueError):
            self._board.write(*self._clock, round(rate))
        return self._board.number(*self._clock)

    def frequencies(self) -> Ranges:
        return Ranges([(400e6, 4e9)])

    def set_frequency(self, frequency: float) -> float:
        self._board.write(self._oscillator, "frequency", round(frequency))
        return self._board.number(self._oscillator, "frequency")

    def gains(self) -> Ranges:
        return Ranges([(0.0, 0.0) if self.transmits else (4.5, 20.25)])

    def set_gain(self, gain: float) -> float:
        if self.transmits:
            return 0.0
        for amplifier in self._amplifiers:
            self._board.write(amplifier, "hardwaregain", f"{gain:.6f}")
        return self._board.number(self._amplifiers[0], "hardwaregain")


def _is_pluto(board: Board) -> bool:
    """Old firmware gives no model. A board with one channel is then most likely a Pluto."""
    model = board.model().lower()
    return "pluto" in model if model else not board.handle(Channel(_PHY, "voltage1", False))


def _complex_ports(count: int) -> Any:
    return gr.io_signature(count, count, gr.sizeof_gr_complex)
