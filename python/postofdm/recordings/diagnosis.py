# SPDX-License-Identifier: GPL-3.0-or-later
"""In words: how a recording differs from what was assumed, or what else it holds."""

import math

import numpy as np

from .. import profiles
from ..radio.ranges import with_unit
from .excerpt import Excerpt
from .levels import measure, normalised, stored
from .search import Guess, occupied
from .spectrum import Spectrum


def differences(tried: Guess, found: Guess) -> dict[str, tuple[str, str]]:
    """For each field of the tuning that differs, and "profile": the fact, and the option for it."""
    old, new = tried.tuning, found.tuning
    facts = {}
    if new.sample_format != old.sample_format:
        name = new.sample_format.name
        fact = f"its samples are {name}, not {old.sample_format.name}"
        facts["sample_format"] = fact, f"--format {name}"
    if new.channels != old.channels:
        facts["channels"] = f"it has one channel, not {old.channels}", ""
    if new.dc != old.dc:
        facts["dc"] = f"its zero lies at {new.dc:.3g}", ""
    if new.scale != old.scale:
        facts["scale"] = f"its level is about {1 / new.scale:.0e}", f"--scale {new.scale:g}"
    if new.swap_iq != old.swap_iq:
        fact = f"I and Q are {'swapped' if new.swap_iq else 'not swapped'}"
        facts["swap_iq"] = fact, "--swap-iq" if new.swap_iq else "no --swap-iq"
    if new.sample_rate != old.sample_rate:
        rate = new.rate(found.profile)
        facts["sample_rate"] = f"it has {with_unit(rate, 'S/s')}", f"--rate {_typed(rate)}"
    if new.offset != old.offset:
        side = "above" if new.offset > 0 else "below"
        fact = f"the signal lies {with_unit(abs(new.offset), 'Hz')} {side} its centre"
        facts["offset"] = fact, f"--offset {_typed(new.offset)}"
    name = found.profile.name
    if name != tried.profile.name or found.profile.waveform != tried.profile.waveform:
        is_built_in = name in profiles.names() and found.profile.to_dict() == {
            **profiles.load(name).to_dict(),
            "sample_rate": found.profile.sample_rate,
        }
        facts["profile"] = (
            (f"it holds bursts of the profile {name}", f"--profile {name}")
            if is_built_in
            else (f"it holds bursts of the profile that it carries, {name}", "no --profile")
        )
    return facts


def observations(excerpt: Excerpt, tried: Guess, any_format: bool, has_headers: bool) -> str:
    """What can be seen in a recording that no guess decodes."""
    tuning, profile = tried.tuning, tried.profile
    samples = stored(excerpt, tuning)
    if not len(samples):
        return "The recording is empty"
    doubt = (
        f"; are its samples really {tuning.sample_format.name} (--format)?" if any_format else ""
    )
    finite = samples[np.isfinite(samples)]
    if len(finite) < 0.999 * len(samples):
        return f"{1 - len(finite) / len(samples):.1%} of the samples are NaN or infinite{doubt}"
    _, level = measure(samples)
    if not level:
        return f"The recording is silent: its samples stay at {finite[0]:.3g}"
    for name, part in (("I", finite.real), ("Q", finite.imag)):
        if part.min() == part.max():
            return f"{name} is constant, so the recording holds a real signal and not I and Q"
    seen = f"At its loudest the recording is near {20 * math.log10(level):z.0f} dB of full scale"
    clipped = np.mean(np.abs(finite.view(float)) > 0.99) if tuning.sample_format.is_integer else 0
    if clipped > 0.05:
        seen += f", and {clipped:.0%} of its values clip, so lower the gain"
    if has_headers:
        return f"The signal is too weak or too distorted. {seen}"
    bands = Spectrum(normalised(excerpt, tuning)).bands()
    if not bands:
        return f"{seen}; its spectrum shows only noise or tones{doubt}"
    rate = tuning.rate(profile)
    width, needed = bands[0].width * rate, occupied(profile).width * profile.sample_rate
    seen += (
        f"; a signal {_rounded(width)} wide lies {_rounded(round(bands[0].centre, 3) * rate)} from "
        f"its centre, and {profile.name} is {_rounded(needed)} wide"
    )
    if math.isclose(width, needed, rel_tol=0.03):
        return f"{seen}. It may be too weak or distorted, or need a --profile that is not built in"
    if tuning.sample_rate is None:
        guess = with_unit(float(f"{rate * needed / width:.3g}"), "S/s")
        return f"{seen}. If that is the signal, the recording has about {guess}; give its --rate"
    return f"{seen}. Check --profile and --rate"


def _rounded(hertz: float) -> str:
    return with_unit(float(f"{hertz:z.3g}"), "Hz")


def _typed(hertz: float) -> str:
    return with_unit(hertz, "").replace(" ", "")
