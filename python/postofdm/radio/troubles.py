# SPDX-License-Identifier: GPL-3.0-or-later
"""Settings that a radio takes without complaint, but cannot carry a link with."""

from collections.abc import Iterable, Mapping, Sequence

from .port import Port
from .ranges import with_unit

# Every common radio has it and carries it, both ways at once.
_COMMON_RATE = 2e6
# A rate reads back as its dividers make it.
_ROUNDING = 1.001


def slower(highest_rate: float) -> str:
    """The cure for a rate that is too high."""
    if highest_rate < _COMMON_RATE:
        return f"give both ends --rate {highest_rate / 1e6:g}M"
    return f"give both ends --rate {_COMMON_RATE / 1e6:g}M, or the profile fbmc-narrow"


def _partner(port: Port, ports: Iterable[Port]) -> Port | None:
    """The other direction of the same radio."""
    others = (other for other in ports if other.transmits != port.transmits)
    return next((other for other in others if port.is_same_radio(other)), None)


def duplex_clash(ports: Sequence[Port]) -> str | None:
    """`ports` are those that run at once."""
    if len({port.transmits for port in ports}) == 2:
        for port in (port for port in ports if port.transmits):
            if not port.is_full_duplex() and _partner(port, ports):
                return (
                    f"the device {port.model} is half duplex, so it cannot hear what it sends; "
                    "name a second radio with --tx-device, or run tx and rx on a radio each"
                )
    return None


def rate_warnings(rates: Mapping[Port, float]) -> list[str]:
    """`rates` are those of the ports that run at once."""
    messages = set()
    for port, rate in rates.items():
        if limit := port.bottleneck:
            is_shared = _partner(port, rates) is not None
            if rate * (1 + is_shared) > _ROUNDING * limit.rate:
                messages.add(
                    f"{with_unit(rate, 'S/s')}{' each way' * is_shared} is more than {limit.name} "
                    f"carries, so packets will be lost; {slower(limit.rate)}"
                )
    return sorted(messages)
