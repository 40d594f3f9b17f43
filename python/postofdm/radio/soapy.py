# SPDX-License-Identifier: GPL-3.0-or-later
"""Any SoapySDR device, through gr-soapy."""

import math
from collections.abc import Mapping
from typing import Any

from gnuradio import soapy

from ..inputs.errors import InputError
from . import libsoapy
from .device_names import SoapyName
from .gains import AMPLIFIER, Stage, spread
from .habits import added_arguments, habits_of
from .port import Port
from .ranges import Ranges

# What waits beyond a driver's queue: transfers on USB, and the radio's own memory.
_SAMPLES_UNDER_WAY = 2**18
# The scheduler would ask a driver for half its buffer, and some return only once that is full.
_LARGEST_READ = 2**15


class SoapyPort(Port):
    """The sink never gets a length tag: gr-soapy's burst mode loses bursts at random."""

    def __init__(self, name: SoapyName, transmits: bool) -> None:
        super().__init__(transmits)
        added = SoapyName(added_arguments(name))
        self._name = SoapyName(name.arguments | added.arguments)
        make = soapy.sink if transmits else soapy.source
        try:
            self.block = make(str(name), "fc32", 1, str(added), "", [""], [""])
        except (RuntimeError, ValueError) as error:
            raise InputError(_why_not_opened(name, transmits, str(error))) from None
        if not transmits:
            self.block.set_max_noutput_items(_LARGEST_READ)
        self.model = _model(name)
        self._habits = habits_of(name)
        self.bottleneck = self._habits.bottleneck
        self.reports_overflows = self._habits.reports_overflows
        self._is_plain_simulation = name.is_simulated and not name.arguments.get("like")
        if name.is_simulated:
            self.realtime = self.block.get_channel_info(0)["realtime"] == "true"

    def rates(self) -> Ranges:
        return _ranges(self.block.get_sample_rate_range(0))

    def set_rate(self, rate: float) -> float:
        self.block.set_sample_rate(0, rate)
        actual = float(self.block.get_sample_rate(0)) or rate
        if filters := _ranges(self.block.get_bandwidth_range(0)):
            self.block.set_bandwidth(0, filters.at_least(actual))
        return actual

    def frequencies(self) -> Ranges:
        return _ranges(self.block.get_frequency_range(0))

    def set_frequency(self, frequency: float) -> float:
        self.block.set_frequency(0, frequency)
        return float(self.block.get_frequency(0)) or frequency

    def gains(self) -> Ranges:
        return _ranges([self.block.get_gain_range(0)])

    def default_gain(self) -> float:
        """The middle of the range that needs no amplifier."""
        amplifier = self.stages().get(AMPLIFIER, Stage(0, 0))
        return self.gains().middle - (amplifier.high - amplifier.low) / 2

    def set_gain(self, gain: float) -> float:
        if AMPLIFIER in (stages := self.stages()):
            return self.set_stage_gains(spread(gain, stages))
        self._end_automatic_gain()
        self.block.set_gain(0, self._nearest_level(gain))
        return float(self.block.get_gain(0))

    def stages(self) -> dict[str, Stage]:
        steps = self._habits.gain_steps[self.transmits]
        ranges = {name: self.block.get_gain_range(0, name) for name in self.block.list_gains(0)}
        return {
            name: Stage(each.minimum(), each.maximum(), steps.get(name, each.step()))
            for name, each in ranges.items()
        }

    def stage_gains(self) -> dict[str, float]:
        return {name: float(self.block.get_gain(0, name)) for name in self.block.list_gains(0)}

    def set_stage_gains(self, gains: Mapping[str, float]) -> float:
        self._end_automatic_gain()
        stages, before = self.stages(), self.stage_gains()
        # Lowering comes first, so that the sum never passes both the old and the new one.
        for name in sorted(gains, key=lambda name: gains[name] - before[name]):
            self.block.set_gain(
                0, name, self._nearest_level(stages[name].rounded_down(gains[name]))
            )
        return float(self.block.get_gain(0))

    def _nearest_level(self, gain: float) -> float:
        levels, highest = self._habits.gain_levels, self.gains().intervals[-1][1]
        # Another tuner has another range, and other levels.
        if not (levels and math.isclose(levels[-1], highest, abs_tol=0.01)):
            return gain
        return min(highest, min(levels, key=lambda level: abs(level - gain)))

    def _end_automatic_gain(self) -> None:
        if self.block.has_gain_mode(0):
            self.block.set_gain_mode(0, False)

    def set_automatic_gain(self) -> bool:
        if offered := bool(self.block.has_gain_mode(0)):
            self.block.set_gain_mode(0, True)
        return offered

    def antennas(self) -> list[str]:
        return list(self.block.list_antennas(0))

    def antenna(self) -> str | None:
        return str(self.block.get_antenna(0)) or None

    def set_antenna(self, name: str) -> None:
        self.block.set_antenna(0, name)

    def is_same_radio(self, other: Port) -> bool:
        return (
            isinstance(other, SoapyPort)
            and other._habits == self._habits
            and libsoapy.is_same_device(str(self._name), str(other._name))
        )

    def is_full_duplex(self) -> bool:
        known = self._habits.is_full_duplex
        return libsoapy.is_full_duplex(str(self._name)) if known is None else known

    def set_backlog(self, samples: int) -> None:
        self.block.set_min_output_buffer(0, samples)

    def next_read_start(self) -> int:
        try:
            return int(self.block.nitems_written(0)) + _LARGEST_READ
        except RuntimeError:
            # It is in no running flowgraph.
            return 0

    def latency_samples(self) -> int:
        arguments = self._name.arguments
        is_resized = self._name.is_simulated and arguments.keys() & {"queue", "buffer"}
        if self._is_plain_simulation or is_resized:
            sizes = self.block.get_channel_info(0)
            return 2 * (int(sizes["queue_samples"]) + int(sizes["buffer"]))
        return self._habits.queue_samples(arguments, self.transmits) + _SAMPLES_UNDER_WAY

    def losses(self) -> int | None:
        if self._is_plain_simulation and self.transmits:
            return int(self.block.read_sensor("underflows"))
        return None


def _model(name: SoapyName) -> str:
    like = name.arguments.get("like") if name.is_simulated else None
    return f"simulated {like}" if like else name.driver or str(name)


def _ranges(ranges: list[Any]) -> Ranges:
    return Ranges((each.minimum(), each.maximum()) for each in ranges)


def _why_not_opened(name: SoapyName, transmits: bool, error: str) -> str:
    driver = _model(name)
    if "no match" in error and not name.driver:
        return f"SoapySDR finds no device with {name}"
    if "no match" in error:
        remedy = (
            "add its folder to SOAPY_SDR_PLUGIN_PATH"
            if name.is_simulated
            else "is its module installed? Debian's are called soapysdr-module-NAME"
        )
        if name.driver == "plutosdr":
            remedy += ". Without it, name the Pluto as ip:pluto.local or usb:"
        return f"SoapySDR has no driver {name.driver!r}; {remedy}"
    if "Unsupported number of channels" in error:
        lack = "transmit; link takes a second radio as --tx-device" if transmits else "receive"
        return f"the device {driver} cannot {lack}"
    return f"the device {driver} could not be opened: {error}"
