# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the tuning and the profile under which an excerpt decodes.

The spectrum only proposes. What counts is that the real receiver gets packets through their CRC.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .. import kernel
from ..profiles import Profile
from ..radio import resampling
from ..system import interrupts
from .excerpt import Excerpt
from .levels import levelled, normalised
from .sample_formats import CS24, SAMPLE_FORMATS
from .spectrum import Band, Spectrum
from .tuning import Tuning

MOST_TRIALS = 250
_USUAL_FORMATS = ("cf32", "cs16", "cs8", "cu8", "cf64", "cf32_be", "cs16_be", "cs32", "cs24")
# How closely a band's width tells the sample rate.
_WIDTH_TOLERANCE = 0.03
_MOST_RATES = 8
_ODD_RATE_STEP = 5e-4
_ODD_RATE_STEPS = 16
_USUAL_CLOCK_PPM = 100
_MOST_SCANNED = 12
_ENOUGH_PACKETS = 3
_LEAST_SAMPLES = 256
_PUSHED_SAMPLES = 2**15


@dataclass(frozen=True)
class Guess:
    tuning: Tuning
    profile: Profile
    is_rough: bool = False
    """Whether the sample rate is only near the true one."""


@dataclass(frozen=True)
class _Result:
    guess: Guess
    packets: int
    evm_db: float


def search(
    excerpt: Excerpt, tried: Guess, others: Sequence[Profile], any_format: bool
) -> Guess | None:
    """A guess that decodes, as near to the one `tried` as may be.

    `others` are further profiles to try. With `any_format`, the sample format is in doubt too.
    """
    likelier = likelier_formats(excerpt, tried.tuning) if any_format else []
    # The likeliest format and the given one are searched. The others get a trial each.
    thorough = [*likelier[:1], tried.tuning]
    for tuning in (*thorough, *likelier[1:]):
        samples = normalised(excerpt, tuning)
        if len(samples) < _LEAST_SAMPLES or not samples.any():
            continue
        trial, trials = _Trial(samples), 0
        groups = _groups(Spectrum(samples), levelled(excerpt, tuning), tried.profile, others)
        for group in islice(groups, None if tuning in thorough else 1):
            if trials > MOST_TRIALS or interrupts.requested():
                break
            trials += len(group)
            if results := [result for guess in group if (result := trial.run(guess))]:
                most = max(result.packets for result in results)
                results = [result for result in results if result.packets == most]
                # Of profiles that do about equally well, the first is the most usual.
                good_enough = min(result.evm_db for result in results) + 1
                return next(r.guess for r in results if not r.evm_db > good_enough)
    return None


def occupied(profile: Profile) -> Band:
    """The band of a profile's carriers, in cycles per sample."""
    low, high = min(profile.carriers), max(profile.carriers)
    width = resampling.occupied_bandwidth(profile) / profile.sample_rate
    return Band((low + high) / 2 / profile.fft_size, width)


def likelier_formats(excerpt: Excerpt, tuning: Tuning) -> list[Tuning]:
    """`tuning` with each format under which the bytes look more like a signal, the best first."""
    given = tuning.sample_format
    # A wrong label may have the right size, and another sign, kind or byte order.
    formats = [
        form
        for form in (*SAMPLE_FORMATS, CS24)
        if form != given
        and (form.name in _USUAL_FORMATS or form.sample_bytes == given.sample_bytes)
    ]

    def contrast_db(reading: Tuning) -> float:
        return Spectrum(normalised(excerpt, reading)).contrast_db

    readings = [replace(tuning, sample_format=form, scale=1.0) for form in formats]
    if tuning.channels > 1 and not tuning.channel:
        readings.append(replace(tuning, channels=1))
    contrasts, least = {r: contrast_db(r) for r in readings}, contrast_db(tuning) + 0.2
    return sorted((r for r in contrasts if contrasts[r] >= least), key=lambda r: -contrasts[r])


def _groups(
    spectrum: Spectrum, tuning: Tuning, profile: Profile, others: Sequence[Profile]
) -> Iterator[list[Guess]]:
    """Guesses, the likelier first. Those of a group compete, as several may decode somehow."""
    bands = spectrum.bands()
    yield [Guess(tuning, profile)]
    yield [Guess(replace(tuning, swap_iq=not tuning.swap_iq), profile)]
    for band in bands:
        yield from _at_known_rate(band, tuning, [profile])
    for swap_iq in (False, True):
        yield [Guess(replace(tuning, swap_iq=swap_iq), other) for other in others]
    for band in bands[:2]:
        yield from _at_known_rate(band, tuning, others)
        yield from _at_other_rates(band, tuning, [profile])
    if bands:
        yield from _scan(spectrum, tuning, profile)
        yield from _at_other_rates(bands[0], tuning, others)
        if tuning.sample_rate is None:
            yield from _at_odd_rates(bands[0], tuning, profile)


def _at_known_rate(
    band: Band, tuning: Tuning, profiles: Sequence[Profile]
) -> Iterator[list[Guess]]:
    def fits(profile: Profile) -> bool:
        width = occupied(profile).width * profile.sample_rate / tuning.rate(profile)
        return math.isclose(band.width, width, rel_tol=0.2)

    for swap_iq in (False, True):
        yield [_centred(band, replace(tuning, swap_iq=swap_iq), p) for p in profiles if fits(p)]


def _at_other_rates(
    band: Band, tuning: Tuning, profiles: Sequence[Profile]
) -> Iterator[list[Guess]]:
    """The recording's rate is unknown or, if it is known, the signal's is not the profile's."""
    pairs = []
    for profile in profiles:
        ratio = occupied(profile).width / band.width
        if tuning.sample_rate is None:
            rates = _usual_rates(profile.sample_rate * ratio)
            pairs += [(replace(tuning, sample_rate=rate), profile) for rate in rates]
        else:
            rates = _usual_rates(tuning.sample_rate / ratio, tuning.sample_rate)
            pairs += [(tuning, replace(profile, sample_rate=rate)) for rate in rates]
    # Neighbours then share their resampling.
    pairs.sort(key=lambda pair: pair[0].rate(pair[1]) / pair[1].sample_rate)
    for swap_iq in (False, True):
        yield [_centred(band, replace(t, swap_iq=swap_iq), p) for t, p in pairs]


def _at_odd_rates(band: Band, tuning: Tuning, profile: Profile) -> Iterator[list[Guess]]:
    """Around the estimate, in steps small enough for a receiver to follow the rest."""
    estimate = profile.sample_rate * occupied(profile).width / band.width
    rates = estimate * (1 + _ODD_RATE_STEP * np.arange(-_ODD_RATE_STEPS, _ODD_RATE_STEPS + 1))
    for swap_iq in (False, True):
        tunings = (replace(tuning, swap_iq=swap_iq, sample_rate=rate) for rate in rates.tolist())
        yield [replace(_centred(band, near, profile), is_rough=True) for near in tunings]


def _scan(spectrum: Spectrum, tuning: Tuning, profile: Profile) -> Iterator[list[Guess]]:
    """For a band whose edges are hidden by fading, by noise or by a neighbour."""
    ratio = profile.sample_rate / tuning.rate(profile)
    width = min(1.0, occupied(profile).width * ratio)
    step = max(1.5 * profile.max_offset / profile.fft_size * ratio, 1e-4)
    for centre in spectrum.fullest(np.arange(-0.5, 0.5, step), width)[:_MOST_SCANNED]:
        band = Band(float(centre), width)
        yield [_centred(band, replace(tuning, swap_iq=swap), profile) for swap in (False, True)]


def _centred(band: Band, tuning: Tuning, profile: Profile) -> Guess:
    centre = (-band.centre if tuning.swap_iq else band.centre) * tuning.rate(profile)
    offset = centre - occupied(profile).centre * profile.sample_rate
    return Guess(replace(tuning, offset=offset), profile)


def _usual_rates(estimate: float, *more: float) -> list[float]:
    """Rates near an estimate that people choose, or that radios derive from their clocks."""
    decade = 10.0 ** math.floor(math.log10(estimate))
    steps = (decade / 10, decade / 4, 240e3, 256e3)
    rates = {(math.floor(estimate / step) + up) * step for step in steps for up in (0, 1)}
    for clock in (61.44e6, 100e6):
        rates |= {clock / max(1, math.floor(clock / estimate) + up) for up in (0, 1)}
    near = [rate for rate in {*rates, *more} if abs(rate / estimate - 1) < _WIDTH_TOLERANCE]
    return sorted(near, key=lambda rate: abs(rate - estimate))[:_MOST_RATES]


class _Trial:
    """Runs guesses on the same samples."""

    def __init__(self, samples: NDArray[np.complex64]) -> None:
        self._samples = samples
        self._transform = lru_cache(2)(lambda length: fft.fft(samples, length))
        self._converted = lru_cache(1)(self._convert)

    def run(self, guess: Guess) -> _Result | None:
        """The result, if any packet decodes, with the offset and a rough rate made exact."""
        tuning, profile = guess.tuning, guess.profile
        rate = tuning.rate(profile)
        if not occupied(profile).width <= rate / profile.sample_rate <= resampling.LARGEST_RATIO:
            return None
        ratio = Fraction(profile.sample_rate / rate).limit_denominator(4000)
        samples = self._converted(ratio, tuning.offset / rate, tuning.swap_iq)
        receiver = kernel.burst_receiver(profile.burst_format())
        bursts = []
        for start in range(0, len(samples), _PUSHED_SAMPLES):
            bursts += receiver.push(samples[start : start + _PUSHED_SAMPLES])
            if len(bursts) >= _ENOUGH_PACKETS:
                break
        else:
            bursts += receiver.flush()
        good = [burst for burst in bursts[:_ENOUGH_PACKETS] if burst.crc_ok]
        if not good:
            return None
        offset = tuning.offset + good[0].carrier_offset * profile.sample_rate
        if abs(offset) < profile.max_offset * profile.carrier_spacing / 2 or not tuning.offset:
            offset = 0.0
        offset = round(offset, 1 - math.floor(math.log10(profile.carrier_spacing)))
        found = replace(tuning, offset=offset)
        if tuning.sample_rate and guess.is_rough:
            exact = profile.sample_rate / ratio / (1 + good[0].clock_offset_ppm / 1e6)
            found = replace(found, sample_rate=float(f"{exact:.5g}"))
        is_rough = not guess.is_rough and abs(good[0].clock_offset_ppm) > _USUAL_CLOCK_PPM
        return _Result(Guess(found, profile, is_rough), len(good), good[0].evm_db)

    def _convert(self, ratio: Fraction, offset: float, swap_iq: bool) -> NDArray[np.complex64]:
        """Shifts and resamples by picking bins, so that guesses share the first transform."""
        if ratio == 1 and not offset:
            return self._samples.conj() if swap_iq else self._samples
        units = fft.next_fast_len(math.ceil(len(self._samples) / ratio.denominator))
        before, after = units * ratio.denominator, units * ratio.numerator
        kept = min(before, after)
        bins = np.arange(kept) - kept // 2
        taken = (bins + round(offset * before)) * (-1 if swap_iq else 1)
        values = self._transform(before).take(taken, mode="wrap")
        spectrum = np.zeros(after, np.complex64)
        spectrum[bins] = values.conj() if swap_iq else values
        converted: NDArray[np.complex64] = fft.ifft(spectrum, overwrite_x=True)
        return converted
