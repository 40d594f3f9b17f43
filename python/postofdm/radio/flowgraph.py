# SPDX-License-Identifier: GPL-3.0-or-later
"""Any radio as one GNU Radio block."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gnuradio import blocks, gr

from .. import resampling
from ..bindings.radio_blocks import burst_padder, radio_monitor
from ..channels.description import positive
from . import device_names, simulated
from .port import Port
from .ranges import with_unit

AUTOMATIC_GAIN = "auto"
# The samples that a source keeps while the blocks behind it are late: 0.55 s at 7.68 MS/s.
BACKLOG_SAMPLES = 2**22
# Silence before the first burst, in which oscillators and filters settle.
_LEAD_SECONDS = 0.02
# More than the scheduler's buffers hold on the way to a radio and back.
_BUFFERED_SAMPLES = 2**17


class _radio_block(gr.hier_block2):
    """`radio_rate`, `frequency`, `gain` and `antenna` hold what the radio reports."""

    _transmits: bool

    def __init__(
        self,
        device: str,
        frequency: float,
        sample_rate: float,
        gain: float | str | None = None,
        antenna: str = "",
        radio_rate: float | None = None,
        bandwidth: float | None = None,
    ) -> None:
        ports = [gr.io_signature(count, count, gr.sizeof_gr_complex) for count in (0, 1)]
        super().__init__(type(self).__name__, ports[self._transmits], ports[not self._transmits])
        self.device = device
        self.sample_rate = positive("sample_rate", sample_rate)
        self._bandwidth = positive("bandwidth", bandwidth or resampling.USUAL_BAND * sample_rate)
        positive("frequency", frequency)
        with self._driver_errors():
            self._port = _open_port(device, self._transmits, self.sample_rate)
            self.model = self._port.model
            self.realtime = self._port.realtime
            self._label = f"the {'transmitter' if self._transmits else 'receiver'} ({self.model})"
            self.radio_rate = self._set_rate(radio_rate)
            self._set_antenna(antenna)
            self.set_frequency(frequency)
            self.set_gain(gain)
            self._assemble()

    def set_frequency(self, frequency: float) -> None:
        with self._driver_errors():
            self._port.frequencies().require("frequency", frequency, "Hz", self._label)
            self.frequency = self._port.set_frequency(frequency)

    def set_gain(self, gain: float | str | None) -> None:
        """In dB on the driver's scale. None is the middle of its range; a source takes "auto"."""
        with self._driver_errors():
            if isinstance(gain, str):
                if gain != AUTOMATIC_GAIN or self._transmits or not self._port.set_automatic_gain():
                    raise ValueError(f"gain is {gain!r}, but {self._label} needs a number of dB")
                self.gain: float | str = gain
                return
            gains = self._port.gains()
            gain = gains.middle if gain is None else gain
            gains.require("gain", gain, "dB", self._label)
            self.gain = self._port.set_gain(gain)

    def _assemble(self) -> None:
        raise NotImplementedError

    def _set_rate(self, wanted: float | None) -> float:
        rates = self._port.rates()
        if wanted:
            rates.require("the sample rate", positive("radio_rate", wanted), "S/s", self._label)
        rate = self._port.set_rate(wanted or rates.at_least(self.sample_rate))
        needed = min(resampling.lowest_rate(self._bandwidth), self.sample_rate)
        if rate < needed and not math.isclose(rate, needed, rel_tol=1e-4):
            raise ValueError(
                f"{self._label} runs at {with_unit(rate, 'S/s')}, but the signal needs "
                f"{with_unit(float(f'{needed:.3g}'), 'S/s')}; give both ends a lower sample rate"
            )
        return rate

    def _set_antenna(self, antenna: str) -> None:
        if antenna:
            offered = self._port.antennas()
            matches = [name for name in offered if name.lower() == antenna.lower()]
            if not matches:
                choice = ", ".join(offered) or "none to choose"
                raise ValueError(f"antenna is {antenna!r}, but {self._label} has {choice}")
            self._port.set_antenna(matches[0])
        self.antenna = self._port.antenna()

    @contextmanager
    def _driver_errors(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise ValueError(f"the device {self.device}: {str(error).strip()}") from None


class radio_sink(_radio_block):
    """Sends bursts at `sample_rate`, with silence between them, on a SoapySDR or IIO radio.

    The radio runs at `radio_rate`, by default the nearest that it has from `sample_rate` up. The
    stream is resampled to it, unharmed within `bandwidth`, by default 0.8 of `sample_rate`.
    """

    _transmits = True

    def _assemble(self) -> None:
        held = self._port.latency_samples() + _BUFFERED_SAMPLES // 2
        self.latency_samples = (
            math.ceil(held * self.sample_rate / self.radio_rate) + _BUFFERED_SAMPLES // 2
        )
        """A bound, at `sample_rate`, on the way from this block's input to a source's output."""
        lead = round(_LEAD_SECONDS * self.sample_rate) if self.realtime else 0
        self._padder = burst_padder(lead, self.latency_samples)
        self._underflows: int | None = None
        converters = resampling.converters(self.sample_rate, self.radio_rate, self._bandwidth)
        self.connect(self, self._padder, *converters, self._port.block)

    def samples(self) -> int:
        """The samples given to the radio so far, at `sample_rate`."""
        return self._padder.samples()

    def ended(self) -> bool:
        """Whether the input has ended, and the last burst has been pushed through the radio."""
        return self._padder.ended()

    def underflows(self) -> int | None:
        """How often the radio ran out of samples, or None if its driver does not tell."""
        # A radio that goes by the clock runs dry after the stream's end, which is no fault.
        if self.samples() and not (self.realtime and self.ended()):
            self._underflows = self._port.losses()
        return self._underflows


class radio_source(_radio_block):
    """Gives what a SoapySDR or IIO radio hears, at `sample_rate`. Its full scale is 1.

    The radio runs at `radio_rate`, by default the nearest that it has from `sample_rate` up. The
    stream is resampled from it, unharmed within `bandwidth`, by default 0.8 of `sample_rate`.
    """

    _transmits = False

    def _assemble(self) -> None:
        self._monitor = radio_monitor()
        converters = resampling.converters(self.radio_rate, self.sample_rate, self._bandwidth)
        chain: list[Any] = [self._port.block, *converters]
        if self.realtime:
            chain[-1].set_min_output_buffer(0, BACKLOG_SAMPLES)
            # A slow block would take the whole backlog in one call, and free none of it meanwhile.
            chain.append(blocks.copy(gr.sizeof_gr_complex))
            chain[-1].set_min_output_buffer(0, _BUFFERED_SAMPLES // 2)
        self.connect(*chain, self)
        self.connect(self._port.block, self._monitor)

    def samples(self) -> int:
        """The samples taken from the radio so far, at `sample_rate`."""
        return round(self._monitor.samples() * self.sample_rate / self.radio_rate)

    def clipping(self) -> float:
        """The share of the samples so far whose I or Q was at the converter's limit."""
        return self._monitor.clipped() / max(1, self._monitor.samples())

    def overflows(self) -> int:
        """How often samples were lost because the computer did not take them in time."""
        told = self._port.losses() if self.samples() else 0
        return self._monitor.gaps() if told is None else told


def _open_port(device: str, transmits: bool, sample_rate: float) -> Port:
    name = device_names.parse(device)
    # GNU Radio may have been built without either, and both take time to load.
    try:
        if isinstance(name, device_names.IioName):
            from .fmcomms import open_port

            return open_port(name, transmits)
        from .soapy import SoapyPort
    except ImportError as error:
        raise ValueError(f"this GNU Radio cannot drive the device {device}: {error}") from None
    if name.is_simulated:
        name = simulated.with_named_channel(name, sample_rate)
    return SoapyPort(name, transmits)
