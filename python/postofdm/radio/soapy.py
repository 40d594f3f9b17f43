# SPDX-License-Identifier: GPL-3.0-or-later
"""Any SoapySDR device, through gr-soapy."""

from typing import Any

from gnuradio import soapy

from .device_names import SoapyName
from .port import Port
from .ranges import Ranges

# No driver tells the depth of its queue, so this errs on the long side.
_DEEPEST_QUEUE_SAMPLES = 2**21
_DEEPEST_QUEUE_SECONDS = 1.0


class SoapyPort(Port):
    """The sink never gets a length tag: gr-soapy's burst mode loses bursts at random."""

    def __init__(self, name: SoapyName, transmits: bool) -> None:
        super().__init__(transmits)
        make = soapy.sink if transmits else soapy.source
        try:
            self.block = make(str(name), "fc32", 1, "", "", [""], [""])
        except (RuntimeError, ValueError) as error:
            raise ValueError(_why_not_opened(name, transmits, str(error))) from None
        self.model = name.arguments["driver"]
        self._is_simulated = name.is_simulated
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

    def set_gain(self, gain: float) -> float:
        if self.block.has_gain_mode(0):
            self.block.set_gain_mode(0, False)
        self.block.set_gain(0, gain)
        return float(self.block.get_gain(0))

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

    def latency_samples(self) -> int:
        if self._is_simulated:
            sizes = self.block.get_channel_info(0)
            return 2 * (int(sizes["queue_samples"]) + int(sizes["buffer"]))
        rate = float(self.block.get_sample_rate(0))
        return min(_DEEPEST_QUEUE_SAMPLES, round(_DEEPEST_QUEUE_SECONDS * rate))

    def losses(self) -> int | None:
        if self._is_simulated and self.transmits:
            return int(self.block.read_sensor("underflows"))
        return None


def _ranges(ranges: list[Any]) -> Ranges:
    return Ranges((each.minimum(), each.maximum()) for each in ranges)


def _why_not_opened(name: SoapyName, transmits: bool, error: str) -> str:
    driver = name.arguments["driver"]
    if "no match" in error:
        remedy = (
            "add its folder to SOAPY_SDR_PLUGIN_PATH"
            if name.is_simulated
            else "is its module installed? Debian's are called soapysdr-module-NAME"
        )
        return f"SoapySDR has no driver {driver!r}; {remedy}"
    if "Unsupported number of channels" in error:
        return f"the device {driver} cannot {'transmit' if transmits else 'receive'}"
    return f"the device {driver} could not be opened: {error}"
