# SPDX-License-Identifier: GPL-3.0-or-later
"""Spectrum, adjacent-channel leakage and peak power of what leaves the amplifier."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..channels import Channel
from ..channels.chain import Samples
from ..profiles import Profile
from ..report import Axes
from .draws import Draw
from .metrics import Metric
from .simulation import Trace
from .tally import Tally

MEASURES = ("spectrum", "aclr", "papr")
# The transmitted signal varies little, so later trials need not pay for measuring it.
_TRIALS = 100
_OVERSAMPLING = 4
_MOST_BINS = 1024
_LEVEL_STEP_DB, _LEVELS = 0.1, 300
_OCCUPANCY = 0.9

_ACLR = Metric(
    "aclr_db",
    "ACLR",
    "suppression",
    "The power in the occupied band over the mean power in the two adjacent channels. These are "
    "as wide, lie 10/9 of that width away as in LTE, and end at half the sample rate.",
    "dB",
    of_transmitter=True,
)
_PAPR = Metric(
    "papr_db",
    "PAPR",
    "mean",
    "The highest power of one trial's signal, oversampled four times, over its mean power; in "
    "dB, averaged over the trials.",
    "dB",
    of_transmitter=True,
)


def transmitter_settings(profile: Profile, channel: Channel) -> object:
    faults = channel.front_end
    return profile.to_dict(), faults.amplifier_backoff_db, faults.amplifier_smoothness


class Emission:
    """Measures those of MEASURES that are among `measures`."""

    def __init__(self, profile: Profile, measures: Collection[str]) -> None:
        self._profile = profile
        self._measures = set(measures) & set(MEASURES)
        lowest, highest = min(profile.carriers), max(profile.carriers)
        self._centre = (lowest + highest) / 2 / profile.fft_size
        self._width = (highest - lowest + 1) / profile.fft_size
        # In a wide band, one bin for each carrier would only add the pilots' ripple.
        self._bins = min(profile.fft_size // (1 + (highest - lowest > 128)), _MOST_BINS)
        if self._width * (1 / _OCCUPANCY - 0.5) >= 0.5:
            self._measures.discard("aclr")

    def metrics(self) -> list[Metric]:
        return [_ACLR] * ("aclr" in self._measures) + [_PAPR] * ("papr" in self._measures)

    def add(self, tally: Tally, draw: Draw, burst: Samples, steady: range | None = None) -> None:
        """`burst` is whole, from silence to silence. Peaks are sought in its `steady` part."""
        if not self._measures or draw.index >= _TRIALS:
            return
        # One transform of it all needs no window, which would have leakage of its own.
        group = fft.next_fast_len(max(8, -(-len(burst) // self._bins) + 1))
        spectrum = fft.fft(burst, group * self._bins)
        density = abs(spectrum).astype(np.float64) ** 2 / len(spectrum)
        if "spectrum" in self._measures:
            centred = np.roll(fft.fftshift(density), group // 2)
            tally.add_array("spectrum", centred.reshape(self._bins, group).mean(axis=1))
        if "aclr" in self._measures:
            distance = self._distance(fft.fftfreq(len(density)))
            adjacent = density[abs(distance - 1 / _OCCUPANCY) < 0.5].sum() / 2
            tally.add(_ACLR.key, adjacent, density[distance < 0.5].sum())
        if "papr" in self._measures:
            self._add_peaks(tally, spectrum, steady or range(len(burst)))

    def traces(self, tally: Tally) -> list[Trace]:
        traces = []
        if "spectrum" in tally.arrays:
            traces.append(self._spectrum(tally.arrays["spectrum"]))
        if "power_levels" in tally.arrays:
            traces.append(_power_distribution(tally.arrays["power_levels"]))
        return traces

    def _distance(self, frequencies: NDArray[np.float64]) -> NDArray[np.float64]:
        """From the band's centre, in widths of the band. The sampled spectrum is periodic."""
        return np.asarray(abs((frequencies - self._centre + 0.5) % 1 - 0.5) / self._width)

    def _add_peaks(self, tally: Tally, spectrum: Samples, steady: range) -> None:
        half = (len(spectrum) + 1) // 2
        gap = np.zeros((_OVERSAMPLING - 1) * len(spectrum), np.complex64)
        fine = fft.ifft(np.concatenate([spectrum[:half], gap, spectrum[half:]]))
        power = abs(fine[_OVERSAMPLING * steady.start : _OVERSAMPLING * steady.stop]) ** 2
        levels = 10 * np.log10(power[power >= power.mean()] / power.mean())
        tally.add(_PAPR.key, levels.max(initial=0))
        steps = np.minimum(levels / _LEVEL_STEP_DB, _LEVELS - 1).astype(int)
        below_mean = len(power) - len(levels)
        tally.add_array("power_levels", [below_mean, *np.bincount(steps, minlength=_LEVELS)])

    def _spectrum(self, density: NDArray[np.float64]) -> Trace:
        frequencies = fft.fftshift(fft.fftfreq(self._bins))
        distance = self._distance(frequencies)
        in_band = density[distance <= max(0.5, distance.min())].mean()
        level = 10 * np.log10(np.maximum(density / in_band, 1e-15))
        megahertz = self._profile.sample_rate / 1e6
        # Far from a narrow band there is little to see.
        view = np.clip(self._centre + np.array([-2.5, 2.5]) * max(self._width, 0.02), -0.5, 0.5)
        axes = Axes(
            "Frequency (MHz)",
            "Power spectral density (dB)",
            x_limits=(megahertz * view[0], megahertz * view[1]),
            y_limits=(-100, 10),
        )
        definition = "Of whole bursts behind the amplifier, relative to the mean in the band."
        x = megahertz * frequencies
        return Trace("spectrum", "Spectrum", axes, x, level, definition, of_transmitter=True)


def _power_distribution(counts: NDArray[np.float64]) -> Trace:
    above = np.cumsum(counts[:0:-1])[::-1]
    # Rarer levels are those of one or two peaks.
    kept = above >= 20
    axes = Axes("Power above the mean (dB)", "Share of the time", log_y=True, x_limits=(0, None))
    return Trace(
        "power-ccdf",
        "Distribution of the power",
        axes,
        np.round(_LEVEL_STEP_DB * np.arange(_LEVELS), 1)[kept],
        above[kept] / counts.sum(),
        "How often the instantaneous power, oversampled four times, exceeds each level.",
        of_transmitter=True,
    )
