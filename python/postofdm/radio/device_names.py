# SPDX-License-Identifier: GPL-3.0-or-later
"""What may name a radio. Whatever would make a library search the network is refused here."""

import ipaddress
import re
from dataclasses import dataclass

SIMULATED_DRIVER = "postofdm_sim"
EXAMPLES = (
    f"driver={SIMULATED_DRIVER} (simulated), driver=hackrf (any SoapySDR driver), or "
    "ip:192.168.2.1 (AD-FMCOMMS and Pluto)"
)
_USB_USRPS = ("b100", "b200", "usrp1")


@dataclass(frozen=True)
class SoapyName:
    """The arguments of a SoapySDR device, among them "driver"."""

    arguments: dict[str, str]

    @property
    def is_simulated(self) -> bool:
        return self.arguments["driver"] == SIMULATED_DRIVER

    def __str__(self) -> str:
        return ",".join(f"{key}={value}" for key, value in self.arguments.items())


@dataclass(frozen=True)
class IioName:
    """A libiio URI that holds a numeric address, or "local:"."""

    uri: str

    def __str__(self) -> str:
        return self.uri


def parse(device: str) -> SoapyName | IioName:
    text = device.strip()
    if "\0" in text:
        raise _refusal(device, "it holds a null character")
    if re.match(r"(ip|usb|local|serial|xml):", text):
        return _parse_uri(text)
    pairs = (part.partition("=") for part in text.split(",") if part.strip())
    arguments = {key.strip(): value.strip() for key, _, value in pairs}
    if not arguments.get("driver"):
        raise _refusal(device, f"no radio is searched for, so name one, such as {EXAMPLES}")
    if advice := _why_driver_would_search(arguments):
        raise _refusal(device, f"that driver would search the network; {advice}")
    return SoapyName(arguments)


def _parse_uri(uri: str) -> IioName:
    if uri == "local:":
        return IioName(uri)
    if not uri.startswith("ip:"):
        advice = "use ip:ADDRESS, or local: on the board itself. A Pluto on USB is ip:192.168.2.1"
        raise _refusal(uri, advice)
    place = uri.removeprefix("ip:")
    with_port = re.fullmatch(r"(?:\[(.*:.*)\]|([^:]*)):([0-9]{1,5})", place)
    try:
        ipaddress.ip_address((with_port[1] or with_port[2]) if with_port else place)
    except ValueError:
        # libiio browses for a board if the host is empty, and for a name that it cannot resolve.
        advice = "no radio is searched for, so give a numeric address, such as ip:192.168.2.1"
        raise _refusal(uri, advice) from None
    if with_port and not 0 < int(with_port[3]) < 2**16:
        raise _refusal(uri, "the port must be from 1 to 65535")
    return IioName(uri)


def _why_driver_would_search(arguments: dict[str, str]) -> str | None:
    match arguments["driver"]:
        case "plutosdr":
            return "name the Pluto by its address instead, such as ip:192.168.2.1"
        case "remote" if not arguments.get("remote"):
            return "add remote=ADDRESS"
        case "uhd" if not (arguments.get("addr") or arguments.get("type") in _USB_USRPS):
            return "add addr=ADDRESS, or type=b200 for a B2xx on USB"
    return None


def _refusal(device: str, reason: str) -> ValueError:
    return ValueError(f"the device {device!r} cannot be used: {reason}")
