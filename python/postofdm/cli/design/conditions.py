# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel and the noise that a pulse is designed for or judged on."""

import math
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass, replace
from typing import Any, Self

from ...channels import Propagation, Scattering
from ...inputs.errors import InputError
from ..channel_options import add_propagation_options, errors_in_flags, read_channel
from ..parser import OptionGroup
from ..quantities import quantity

USUAL_SAMPLE_RATE = 7.68e6
# That of the built-in profiles.
_USUAL_OCCUPANCY = 300 / 512


def add_condition_options(parser: ArgumentParser, default_rate: str = "7.68M") -> None:
    group = add_propagation_options(parser, "exponential with --delay-spread, else etu")
    group.add_argument(
        "--rate",
        type=quantity("Hz"),
        metavar="HZ",
        help=f"the sample rate (default: {default_rate})",
    )
    add_noise_options(group, "no noise")


def add_noise_options(group: OptionGroup, default: str) -> None:
    noise = group.add_mutually_exclusive_group()
    noise.add_argument(
        "--esn0",
        type=quantity("dB"),
        metavar="DB",
        help=f"a cell's energy over the noise density (default: {default})",
    )
    noise.add_argument(
        "--snr",
        type=quantity("dB"),
        metavar="DB",
        help="instead, signal over noise in the whole sample rate, if 300 of 512 bins are in use",
    )


def esn0_over_snr_db(overhead: float = 0.0) -> float:
    """--snr counts the noise of the unused bins too, and not the energy of the overhead."""
    return 10 * math.log10((1 + overhead) / _USUAL_OCCUPANCY)


@dataclass(frozen=True)
class Conditions:
    """`channel` counts delays from the first path, as a receiver's timing does."""

    propagation: Propagation
    sample_rate: float
    channel: Scattering
    given_esn0_db: float | None
    given_snr_db: float | None

    @classmethod
    def read(cls, args: Namespace, default_rate: float = USUAL_SAMPLE_RATE) -> Self:
        rate = default_rate if args.rate is None else args.rate
        for flag, value, low, high in (
            ("--rate", rate, 1, 1e12),
            ("--esn0", args.esn0, -30, 200),
            ("--snr", args.snr, -30, 200),
        ):
            if value is not None and not low <= value <= high:
                raise InputError(f"{flag} is {value:g}, but must be from {low} to {high:g}")
        default = "etu" if args.delay_spread is None else "exponential"
        chosen = read_channel(args, default)
        with errors_in_flags():
            channel = Scattering.of(chosen, rate)
        propagation = chosen.propagation
        assert isinstance(propagation, Propagation)
        channel = replace(channel, delays=channel.delays - math.floor(channel.delays.min()))
        return cls(propagation, rate, channel, args.esn0, args.snr)

    def esn0_db(self, fft_size: int, hop: int) -> float | None:
        if self.given_snr_db is None:
            return self.given_esn0_db
        return self.given_snr_db + esn0_over_snr_db(hop / fft_size - 1)

    def fields(self, fft_size: int, hop: int) -> dict[str, Any]:
        return {"channel": self.propagation.to_dict(), "esn0_db": self.esn0_db(fft_size, hop)}

    def describe(self, fft_size: int, hop: int) -> str:
        esn0_db = self.esn0_db(fft_size, hop)
        return (
            f"Channel {self.propagation.name} at {self.sample_rate / 1e6:g} MS/s: "
            f"{1e6 * self.channel.delay_spread / self.sample_rate:.3g} µs RMS delay spread, "
            f"{self.propagation.doppler or 0:g} Hz Doppler, "
            f"{'no noise' if esn0_db is None else f'Es/N0 {esn0_db:.3g} dB'}."
        )
