# SPDX-License-Identifier: GPL-3.0-or-later
"""What the common SoapySDR drivers do, but do not tell. It was read in their sources."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .device_names import SIMULATED_DRIVER, SoapyName
from .port import PLUTO_USB, Bottleneck

# A LimeSDR's, which is the deepest known.
DEEPEST_QUEUE = 2**22
_HACKRF_BUFFER = 2**17


@dataclass(frozen=True)
class Habits:
    """The default queue and overflows assume the worst. Sizes are in samples."""

    queue: int = DEEPEST_QUEUE
    queue_arguments: tuple[str, ...] = ()
    """The device arguments that change the queue, in and then out, in units of `queue_unit`."""
    queue_unit: int = 1
    reports_overflows: bool = False
    is_full_duplex: bool | None = True
    """None where the device has to be asked."""
    gain_steps: tuple[Mapping[str, float], Mapping[str, float]] = field(
        default_factory=lambda: ({}, {})
    )
    """In and then out: the steps to which the hardware rounds down, unknown to the driver."""
    gain_levels: tuple[float, ...] = ()
    """The only gains that the hardware has, where the driver reads back any request."""
    bottleneck: Bottleneck | None = None

    def queue_samples(self, arguments: Mapping[str, str], transmits: bool) -> int:
        given = arguments.get(self.queue_arguments[transmits], "") if self.queue_arguments else ""
        return int(given) * self.queue_unit if given.isdecimal() else self.queue


_HACKRF = Habits(
    # 15 buffers in the driver, 4 on USB, and one that is being filled.
    queue=20 * _HACKRF_BUFFER,
    reports_overflows=True,
    is_full_duplex=False,
    gain_steps=({"LNA": 8, "VGA": 2, "AMP": 14}, {"VGA": 1, "AMP": 14}),
)
_LIME = Habits(queue_arguments=("rxBufferLength", "txBufferLength"))
_B200 = Habits(
    queue=16 * 2044,
    queue_arguments=("num_recv_frames", "num_send_frames"),
    queue_unit=2044,
    reports_overflows=True,
)
# fmt: off
_R820T_GAINS = (
    0.0, 0.9, 1.4, 2.7, 3.7, 7.7, 8.7, 12.5, 14.4, 15.7, 16.6, 19.7, 20.7, 22.9, 25.4,
    28.0, 29.7, 32.8, 33.8, 36.4, 37.2, 38.6, 40.2, 42.1, 43.4, 43.9, 44.5, 48.0, 49.6,
)
# fmt: on
_HABITS = {
    "hackrf": _HACKRF,
    "lime": _LIME,
    "b200": _B200,
    "uhd": Habits(reports_overflows=True),
    "bladerf": Habits(queue=32 * 4096, reports_overflows=True),
    "rtlsdr": Habits(
        queue=15 * 2**17,
        reports_overflows=True,
        gain_levels=_R820T_GAINS,
        bottleneck=Bottleneck("an RTL-SDR", 2.4e6),
    ),
    "plutosdr": Habits(bottleneck=PLUTO_USB),
    SIMULATED_DRIVER: Habits(reports_overflows=True),
}
# UHD's own 16 frames last 4 ms at 8 MS/s, which one late thread outlasts.
_B200_FRAMES = {"num_recv_frames": "256", "num_send_frames": "256"}


def _kind(name: SoapyName) -> str:
    """A simulated personality is known no better than the driver that it plays."""
    if name.is_simulated:
        return name.arguments.get("like") or name.driver
    if name.driver in ("uhd", "") and name.arguments.get("type") == "b200":
        return "b200"
    return name.driver


def habits_of(name: SoapyName) -> Habits:
    return _HABITS.get(_kind(name), Habits(is_full_duplex=None))


def added_arguments(name: SoapyName) -> dict[str, str]:
    """Device arguments that serve better than the driver's defaults, unless the user gave them."""
    wanted = _B200_FRAMES if _kind(name) == "b200" else {}
    return {key: value for key, value in wanted.items() if key not in name.arguments}
