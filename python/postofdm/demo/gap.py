# SPDX-License-Identifier: GPL-3.0-or-later
"""The story of a gap in the spectrum, whose owners on either side must not be disturbed."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import fft, optimize

from .. import kernel, profiles
from ..profiles import Profile
from ..report import Axes, Plot, Series, colour_of
from .entry import Delivery, Entry
from .story import Finding, Story, in_db, in_mode, losses

_GAP_HZ = 1.2e6
# Both are relative to the amplifier's saturated power. The noise is that of the whole sample rate.
_LEAKAGE_DB, _NOISE_DB = -45, -21
_SMOOTHNESS = 2
_BURSTS, _BINS = 8, 512


class _Transmitter:
    """A profile behind a Rapp amplifier, as far up as the neighbours allow."""

    def __init__(self, label: str, profile: Profile) -> None:
        rng, transmitter = np.random.default_rng(1), profile.transmitter()
        packets = (rng.bytes(profile.packet_bytes) for _ in range(_BURSTS))
        self._samples = np.concatenate(
            [transmitter.transmit(data, profile.mode) for data in packets]
        )
        self._length = _BINS * fft.next_fast_len(len(self._samples) // _BINS + 1)
        self.frequencies = fft.fftshift(fft.fftfreq(self._length, 1 / profile.sample_rate))
        self.backoff_db = optimize.brentq(self._excess_db, 0, 40, xtol=0.02)
        channel = {"name": "epa", "amplifier_backoff_db": self.backoff_db}
        conditions = {"channel": channel, "snr_db": -self.backoff_db - _NOISE_DB}
        self.entry = Entry(label, profile, conditions, f"{self.backoff_db:.1f} dB of back-off")

    def powers(self, backoff_db: float) -> NDArray[np.float64]:
        """In each bin of `frequencies`, relative to saturation."""
        drive = np.float32(10 ** (-backoff_db / 20) / profiles.BURST_RMS)
        out = kernel.rapp_amplifier(1, _SMOOTHNESS).apply(drive * self._samples)
        spectrum = fft.fftshift(fft.fft(out, self._length))
        return np.asarray(abs(spectrum) ** 2 / (self._length * len(out)), float)

    def _excess_db(self, backoff_db: float) -> float:
        powers = self.powers(backoff_db)
        bands = (abs(self.frequencies - side * _GAP_HZ) < _GAP_HZ / 2 for side in (-1, 1))
        return 10 * math.log10(max(powers[band].sum() for band in bands)) - _LEAKAGE_DB

    def spectrum(self) -> Series:
        density = self.powers(self.backoff_db).reshape(_BINS, -1).sum(axis=1)
        megahertz = self.frequencies.reshape(_BINS, -1).mean(axis=1) / 1e6
        colour = colour_of(self.entry.profile.name)
        return Series(
            self.entry.label, megahertz, 10 * np.log10(density), colour=colour, markers=False
        )


def _narrow(name: str, carriers: int, max_papr_db: float | str) -> Profile:
    return profiles.load(name).replace({"carriers": carriers, "max_papr_db": max_papr_db})


def _ofdm(carriers: int, max_papr_db: float | str) -> Profile:
    """EPA's echoes need only a short prefix."""
    return _narrow("ofdm", carriers, max_papr_db).replace({"waveform.cyclic_prefix": 8})


class Gap(Story):
    name = "gap"
    title = "A narrow gap, behind a real amplifier"
    scene = (
        f"A gap of {_GAP_HZ / 1e6:g} MHz lies between two other systems. Each bears a leakage of "
        f"{_LEAKAGE_DB} dB of our amplifier's saturated power, so we turn up until we reach that. "
        f"The channel is EPA, and the noise lies at {_NOISE_DB} dB."
    )

    @cached_property
    def _fbmc_sender(self) -> _Transmitter:
        return _Transmitter("FBMC", in_mode(_narrow("fbmc", 72, 6), "16nuc", "ldpc-8/15"))

    @cached_property
    def _ofdm_sender(self) -> _Transmitter:
        return _Transmitter("OFDM", in_mode(_ofdm(64, "none"), "16nuc", "ldpc-9/15"))

    @cached_property
    def rival(self) -> Entry:
        return self._fbmc_sender.entry

    @cached_property
    def ofdm(self) -> Entry:
        return self._ofdm_sender.entry

    def other_ofdm(self) -> Iterator[Entry]:
        limits: tuple[float | str, ...] = (7, "none")
        for carriers, limit in product((72, 64, 56, 48), limits):
            yield from (_Transmitter("OFDM", m).entry for m in self.as_fast(_ofdm(carriers, limit)))

    def finding(self, ofdm: Delivery, rival: Delivery) -> Finding:
        filtered = self.as_fast(_narrow("ufofdm", 64, 6))[0]
        usual, ours, other = senders = [
            self._ofdm_sender,
            self._fbmc_sender,
            _Transmitter("UF-OFDM", filtered),
        ]
        edge = _GAP_HZ / 2e6
        axes = Axes(
            "Frequency (MHz)",
            "Power in 15 kHz (dB)",
            x_limits=(-3 * edge, 3 * edge),
            y_limits=(-90, -15),
            guides=(-edge, edge),
        )
        series = [sender.spectrum() for sender in senders]
        gain_db = usual.backoff_db - ours.backoff_db
        sentence = (
            f"{losses(ofdm, rival)}, as FBMC may send {in_db(gain_db)} more power; a filter wins "
            f"{in_db(usual.backoff_db - other.backoff_db)} of that back for OFDM, as UF-OFDM."
        )
        return Finding(
            Plot(
                self.name,
                "",
                axes,
                series,
                "Relative to saturation. The gap is between the dotted lines.",
            ),
            sentence,
            gain_db,
        )
