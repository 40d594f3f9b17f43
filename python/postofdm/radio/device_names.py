# SPDX-License-Identifier: GPL-3.0-or-later
"""What may name a radio: SoapySDR's arguments or libiio's URI, as in any other program."""

import re
from dataclasses import dataclass

from ..inputs.errors import InputError

SIMULATED_DRIVER = "postofdm_sim"
EXAMPLES = (
    f"driver={SIMULATED_DRIVER} (simulated), driver=hackrf (any SoapySDR driver), "
    "ip:pluto.local or usb:1.4.5 (AD-FMCOMMS and Pluto)"
)
# Drivers overlook other keys, so with only those SoapySDR would open whichever radio it finds.
_NAMING_KEYS = ("driver", "serial", "label", "type", "addr", "name", "uri", "hostname", "remote")


@dataclass(frozen=True)
class SoapyName:
    """The arguments of a SoapySDR device."""

    arguments: dict[str, str]

    @property
    def driver(self) -> str:
        """Empty if the device is named in another way."""
        return self.arguments.get("driver", "")

    @property
    def is_simulated(self) -> bool:
        return self.driver == SIMULATED_DRIVER

    def __str__(self) -> str:
        return ",".join(f"{key}={value}" for key, value in self.arguments.items())


@dataclass(frozen=True)
class IioName:
    """A libiio URI, such as ip:pluto.local or usb:1.4.5."""

    uri: str

    def __str__(self) -> str:
        return self.uri


def parse(device: str) -> SoapyName | IioName:
    text = device.strip()
    if "\0" in text:
        raise _refusal(device, "it holds a null character")
    if re.match(r"(ip|usb|local|serial|xml):", text):
        port = re.fullmatch(r"ip:(?:\[.*\]|[^:]*):([0-9]+)", text)
        if port and not 0 < int(port[1]) < 2**16:
            raise _refusal(device, "the port must be from 1 to 65535")
        return IioName(text)
    pairs = (part.partition("=") for part in text.split(",") if part.strip())
    arguments = {key.strip(): value.strip() for key, _, value in pairs}
    if arguments.get("driver") == "" or not any(map(arguments.get, _NAMING_KEYS)):
        raise _refusal(device, f"no radio is searched for, so name one, such as {EXAMPLES}")
    return SoapyName(arguments)


def _refusal(device: str, reason: str) -> InputError:
    return InputError(f"the device {device!r} cannot be used: {reason}")
