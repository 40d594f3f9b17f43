# SPDX-License-Identifier: GPL-3.0-or-later
"""Any radio as one GNU Radio block."""

import math
import warnings
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from gnuradio import blocks, gr

from ..bindings.radio_blocks import burst_padder, radio_monitor
from ..channels.description import positive
from ..inputs.errors import InputError
from . import device_names, resampling, simulated, troubles
from .gains import AUTOMATIC_GAIN, Gain, parse_gain
from .port import Port
from .ranges import Ranges, with_unit

# The samples that a source keeps while the blocks behind it are late: 0.55 s at 7.68 MS/s.
BACKLOG_SAMPLES = 2**22
# Silence before the first burst, in which oscillators and filters settle.
_LEAD_SECONDS = 0.02
# More than the scheduler's buffers hold on the way to a radio and back.
_BUFFERED_SAMPLES = 2**17
# A rate such as 16M/3 can only be typed rounded.
_TYPED_RATE_ERROR = 1e-3

_open_blocks: "weakref.WeakSet[_radio_block]" = weakref.WeakSet()


class RadioWarning(UserWarning):
    """The radio has taken its settings, but will lose samples with them."""


class _radio_block(gr.hier_block2):
    """`radio_rate`, `frequency`, `gain`, `gain_stages` and `antenna` hold what the radio has."""

    _transmits: bool

    def __init__(
        self,
        device: str,
        frequency: float,
        sample_rate: float,
        gain: Gain = None,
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
            self._tune(frequency)
            if isinstance(gain, str | Mapping):
                # Stages that are not named must not stay as another program left them.
                self.set_gain(None)
            self.set_gain(gain)
            self._assemble()
            self._warn_of_troubles()

    def set_frequency(self, frequency: float) -> None:
        self._tune(frequency)

    def _tune(self, frequency: float) -> None:
        with self._driver_errors():
            self._port.frequencies().require("frequency", frequency, "Hz", self._label)
            self.frequency = self._port.set_frequency(frequency)

    def set_gain(self, gain: Gain) -> None:
        """In dB on the driver's scale, or for its stages, as in "LNA=24,VGA=20" or a dictionary.

        None is the middle of the range, with a HackRF's amplifier off. A source also takes "auto".
        """
        if isinstance(gain, str):
            gain = parse_gain(gain)
        with self._driver_errors():
            if isinstance(gain, str):
                if self._transmits or not self._port.set_automatic_gain():
                    raise InputError(f"gain is {gain!r}, but {self._label} needs a number of dB")
                self.gain: float | str = gain
            elif isinstance(gain, Mapping):
                self.gain = self._port.set_stage_gains(self._checked_stages(gain))
            else:
                gain = self._port.default_gain() if gain is None else gain
                self._port.gains().require("gain", gain, "dB", self._label)
                self.gain = self._port.set_gain(gain)
            self.gain_stages = {} if gain == AUTOMATIC_GAIN else self._port.stage_gains()

    def _checked_stages(self, gains: Mapping[str, float]) -> dict[str, float]:
        stages = self._port.stages()
        names = {name.lower(): name for name in stages}
        for given, gain in gains.items():
            if (name := names.get(given.lower())) is None:
                choice = ", ".join(stages) or "none with a name; give one number"
                raise InputError(f"the gain stage is {given!r}, but {self._label} has {choice}")
            allowed = Ranges([(stages[name].low, stages[name].high)])
            allowed.require(f"the gain of {name}", gain, "dB", self._label)
        return {names[given.lower()]: gain for given, gain in gains.items()}

    def _warn_of_troubles(self) -> None:
        radios = [self, *(each for each in _open_blocks if each._transmits != self._transmits)]
        for message in filter(None, [duplex_clash(*radios), *rate_warnings(*radios)]):
            warnings.warn(message, RadioWarning, stacklevel=3)
        _open_blocks.add(self)

    def _assemble(self) -> None:
        raise NotImplementedError

    def _converters(self, input_rate: float, output_rate: float) -> list[resampling.resampler]:
        converters = resampling.converters(input_rate, output_rate, self._bandwidth)
        for converter in converters:
            # Their own buffer would hold far more than `latency_samples` allows for.
            converter.set_min_output_buffer(0, _BUFFERED_SAMPLES // 8)
        return converters

    def _held_samples(self) -> int:
        held = self._port.latency_samples() + _BUFFERED_SAMPLES // 2
        return math.ceil(held * self.sample_rate / self.radio_rate)

    def _set_rate(self, wanted: float | None) -> float:
        rates = self._port.rates()
        if wanted:
            nearest = rates.nearest(positive("radio_rate", wanted))
            wanted = nearest if math.isclose(nearest, wanted, rel_tol=_TYPED_RATE_ERROR) else wanted
            rates.require("the sample rate", wanted, "S/s", self._label)
        rate = self._port.set_rate(wanted or rates.at_least(self.sample_rate))
        needed = min(resampling.lowest_rate(self._bandwidth), self.sample_rate)
        if rate < needed and not math.isclose(rate, needed, rel_tol=1e-4):
            raise InputError(
                f"{self._label} runs at {with_unit(rate, 'S/s')}, but the signal needs "
                f"{with_unit(float(f'{needed:.3g}'), 'S/s')}; {troubles.slower(rate)}"
            )
        return rate

    def _set_antenna(self, antenna: str) -> None:
        if antenna:
            offered = self._port.antennas()
            matches = [name for name in offered if name.lower() == antenna.lower()]
            if not matches:
                choice = ", ".join(offered) or "none to choose"
                raise InputError(f"antenna is {antenna!r}, but {self._label} has {choice}")
            self._port.set_antenna(matches[0])
        self.antenna = self._port.antenna()

    @contextmanager
    def _driver_errors(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise InputError(f"the device {self.device}: {str(error).strip()}") from None


class radio_sink(_radio_block):
    """Sends bursts at `sample_rate`, with silence between them, on a SoapySDR or IIO radio.

    The radio runs at `radio_rate`, by default the nearest that it has from `sample_rate` up. The
    stream is resampled to it, unharmed within `bandwidth`, by default 0.8 of `sample_rate`.
    """

    _transmits = True

    def _assemble(self) -> None:
        held = self._held_samples() + _BUFFERED_SAMPLES // 2
        self.latency_samples = held
        """A bound, at `sample_rate`, on the way from this block's input to the antenna."""
        if self.realtime:
            lead = round(_LEAD_SECONDS * self.sample_rate)
            self._padder = burst_padder(lead, held, sample_rate=self.sample_rate)
        else:
            self._padder = burst_padder(0, held)
        self._underflows: int | None = None
        converters = self._converters(self.sample_rate, self.radio_rate)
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
        self.latency_samples = self._held_samples()
        """A bound, at `sample_rate`, on the way from the antenna to the backlog."""
        self._monitor = radio_monitor()
        converters = self._converters(self.radio_rate, self.sample_rate)
        chain: list[Any] = [self._port.block, *converters]
        if self.realtime:
            # The driver's thread must never wait for another, so it has a deep buffer in any case.
            self._port.set_backlog(BACKLOG_SAMPLES // 4 if converters else BACKLOG_SAMPLES)
            for converter in converters:
                converter.set_min_output_buffer(0, BACKLOG_SAMPLES)
            # A slow block would take the whole backlog in one call, and free none of it meanwhile.
            chain.append(blocks.copy(gr.sizeof_gr_complex))
            chain[-1].set_min_output_buffer(0, _BUFFERED_SAMPLES // 2)
        self.connect(*chain, self)
        self.connect(self._port.block, self._monitor)

    def set_frequency(self, frequency: float) -> None:
        self._monitor.expect_tags_until(2**63)
        try:
            super().set_frequency(frequency)
        finally:
            # A tag goes on the read that is under way, or on the next.
            self._monitor.expect_tags_until(self._port.next_read_start())

    def samples(self) -> int:
        """The samples taken from the radio so far, at `sample_rate`."""
        return round(self._monitor.samples() * self.sample_rate / self.radio_rate)

    def clipping(self) -> float:
        """The share of the samples so far whose I or Q was at the converter's limit."""
        return self._monitor.clipped() / max(1, self._monitor.samples())

    def overflows(self) -> int | None:
        """How often the computer was too late for samples, or None if the driver does not tell."""
        told = self._port.losses() if self.samples() else None
        count = self._monitor.gaps() if told is None else told
        return count if count or self._port.reports_overflows else None


def duplex_clash(*radios: _radio_block) -> str | None:
    """Why these blocks cannot run at once, if they cannot."""
    return troubles.duplex_clash([radio._port for radio in radios])


def rate_warnings(*radios: _radio_block) -> list[str]:
    """What their users should know before these blocks run at once."""
    return troubles.rate_warnings({radio._port: radio.radio_rate for radio in radios})


def _open_port(device: str, transmits: bool, sample_rate: float) -> Port:
    name = device_names.parse(device)
    # GNU Radio may have been built without either, and both take time to load.
    try:
        if isinstance(name, device_names.IioName):
            from .fmcomms import open_port

            return open_port(name, transmits)
        from .soapy import SoapyPort
    except ImportError as error:
        raise InputError(f"this GNU Radio cannot drive the device {device}: {error}") from None
    if name.is_simulated:
        name = simulated.with_named_channel(name, sample_rate)
    return SoapyPort(name, transmits)
