# SPDX-License-Identifier: GPL-3.0-or-later
"""Analog Devices' AD-FMCOMMS boards and the Pluto, through gr-iio."""

import ctypes
import re
import weakref
from contextlib import suppress
from typing import Any

from gnuradio import blocks, gr, iio

from .device_names import IioName
from .libiio import Board, Channel
from .port import Port
from .ranges import Ranges, with_unit

_BUFFER_SAMPLES = 2**15
# The kernel queues four buffers each way, and the server and the sockets hold a few more.
_QUEUED_BUFFERS = 16
_STATUS_REGISTER, _UNDERFLOW, _OVERFLOW = 0x80000088, 1, 4
_RAILS = ["voltage0", "voltage1"]
_PHY = "ad9361-phy"


def open_port(name: IioName, transmits: bool) -> Port:
    """Tells the boards apart by the devices that they list."""
    board = Board(name)
    if board.has(_PHY):
        return Ad9361Port(board, transmits)
    for slot in ("lpc", "hpc"):
        if board.has(f"cf-ad9643-core-{slot}"):
            return Fmcomms1Port(board, transmits, slot)
    raise ValueError(f"the board at {name} is none of AD-FMCOMMS1, 2, 3, 4 and Pluto")


class _BoardPort(Port):
    """`core` is the device that streams. Its first two channels are I and Q."""

    def __init__(self, board: Board, transmits: bool, core: str) -> None:
        super().__init__(transmits)
        self._board = board
        self._core = core
        self._losses: int | None = None
        # gr-iio frees a context that it keeps using if it misses a device or a channel.
        bits = [board.bits(Channel(core, rail, transmits)) for rail in _RAILS]
        if not (bits[0] and bits[1]):
            raise ValueError(
                f"the board at {board.uri} has no {core} with two channels; "
                "AD-FMCOMMS5 and custom designs are not supported"
            )
        self._full_scale = 2.0 ** (bits[0] - 1)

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

    def __init__(self, board: Board, transmits: bool) -> None:
        super().__init__(
            board, transmits, "cf-ad9361-dds-core-lpc" if transmits else "cf-ad9361-lpc"
        )
        self._path = Channel(_PHY, "voltage0", transmits)
        self._oscillator = Channel(_PHY, f"altvoltage{int(transmits)}", True)
        rails = [True, True, False, False]
        if transmits:
            self.block = iio.fmcomms2_sink_fc32(board.uri, rails, _BUFFER_SAMPLES, False)
        else:
            self.block = iio.fmcomms2_source_fc32(board.uri, rails, _BUFFER_SAMPLES)
            _keep_for_ever(self.block)
            weakref.finalize(self, self.block.stop)
            self.block.set_quadrature(True)
            self.block.set_rfdc(True)
            self.block.set_bbdc(True)
        self.block.set_len_tag_key("")

    def rates(self) -> Ranges:
        return Ranges([(521e3, 61.44e6)])

    def set_rate(self, rate: float) -> float:
        self.block.set_samplerate(round(rate))
        filters = self._available(self._path, "rf_bandwidth", 200e3, 40e6)
        self._board.write(self._path, "rf_bandwidth", round(filters.at_least(rate)))
        return self._board.number(self._path, "sampling_frequency")

    def frequencies(self) -> Ranges:
        return self._available(self._oscillator, "frequency", 70e6, 6e9)

    def set_frequency(self, frequency: float) -> float:
        self.block.set_frequency(frequency)
        return self._confirm(self._oscillator, "frequency", frequency, 1e3, "Hz")

    def gains(self) -> Ranges:
        usual = (-89.75, 0.0) if self.transmits else (-3.0, 71.0)
        return self._available(self._path, "hardwaregain", *usual)

    def set_gain(self, gain: float) -> float:
        if self.transmits:
            self.block.set_attenuation(0, -round(4 * gain) / 4)
        else:
            self._set_gain_mode("manual")
            self.block.set_gain(0, round(gain))
        return self._confirm(self._path, "hardwaregain", gain, 1, "dB")

    def set_automatic_gain(self) -> bool:
        self._set_gain_mode("fast_attack")
        return True

    def antennas(self) -> list[str]:
        return (self._board.read(self._path, "rf_port_select_available") or "").split()

    def antenna(self) -> str | None:
        return self._board.read(self._path, "rf_port_select")

    def set_antenna(self, name: str) -> None:
        self._board.write(self._path, "rf_port_select", name)

    def _set_gain_mode(self, mode: str) -> None:
        # The block must know the mode, but some of its releases write the previous one.
        self.block.set_gain_mode(0, mode)
        self._board.write(self._path, "gain_control_mode", mode)

    def _available(self, channel: Channel, attribute: str, low: float, high: float) -> Ranges:
        """What the driver lists as "[lowest step highest]", or the given range if it is too old."""
        text = self._board.read(channel, f"{attribute}_available") or ""
        if listed := re.fullmatch(r"\[(\S+) \S+ (\S+)\]", text):
            low, high = float(listed[1]), float(listed[2])
        return Ranges([(low, high)])

    def _confirm(
        self, channel: Channel, attribute: str, wanted: float, tolerance: float, unit: str
    ) -> float:
        actual = self._board.number(channel, attribute)
        if abs(actual - wanted) > tolerance:
            raise ValueError(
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
        make = _scaled_sink if transmits else _scaled_source
        self.block = make(board.uri, core, self._full_scale)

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


def _keep_for_ever(source: Any) -> None:
    """Never destroy an fmcomms2 source. In GNU Radio 3.10.5 that waits for its overflow thread,
    which ends only if one of its polls, a second apart, has found the stream running."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(source))


def _scaled_sink(uri: str, core: str, full_scale: float) -> Any:
    sink = iio.device_sink(uri, core, _RAILS, core, [], _BUFFER_SAMPLES)
    whole = gr.hier_block2("fmcomms1_sink", _complex_ports(1), _complex_ports(0))
    parts = blocks.complex_to_float()
    whole.connect(whole, parts)
    for rail in range(2):
        whole.connect((parts, rail), blocks.float_to_short(1, full_scale), (sink, rail))
    return whole


def _scaled_source(uri: str, core: str, full_scale: float) -> Any:
    source = iio.device_source(uri, core, _RAILS, core, [], _BUFFER_SAMPLES)
    whole = gr.hier_block2("fmcomms1_source", _complex_ports(0), _complex_ports(1))
    samples = blocks.float_to_complex()
    for rail in range(2):
        whole.connect((source, rail), blocks.short_to_float(1, full_scale), (samples, rail))
    whole.connect(samples, whole)
    return whole


def _complex_ports(count: int) -> Any:
    return gr.io_signature(count, count, gr.sizeof_gr_complex)
