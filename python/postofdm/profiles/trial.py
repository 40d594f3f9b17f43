# SPDX-License-Identifier: GPL-3.0-or-later
"""A profile tried without noise, to find what its own interference does to its packets."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .. import kernel
from ..constellations.own import coincidence
from .constellation import OWN
from .link_settings import LinkSettings
from .waveforms.ftn import Ftn

# Interference this far below the noise that a mode can bear costs it about half a decibel.
_MARGIN_DB = 10
# Peak reduction is worth up to 2 dB, which is what distortion at this margin costs.
_PEAK_MARGIN_DB = 4
_TRIAL_BYTES = 1000
_PACKETS = 4
_SHORT_BYTES = 30
_SPARSER = "choose a smaller constellation or a lower code rate"


@lru_cache(maxsize=64)
def find_warnings(profile: LinkSettings) -> tuple[str, ...]:
    shared = coincidence(profile.own_points) if profile.constellation == OWN else []
    harm = _waveform_warnings(replace(profile, max_papr_db=None)) or _peak_warnings(profile)
    return (*(f"profile {profile.name}: {text}" for text in shared), *harm)


def _waveform_warnings(profile: LinkSettings) -> list[str]:
    if isinstance(profile.waveform, Ftn):
        return _packing_warnings(profile, profile.waveform)
    return _interference_warnings(profile)


def _peak_warnings(profile: LinkSettings) -> list[str]:
    """For a profile that is sound without its limit on the peaks."""
    if profile.max_papr_db is None or _is_sound(profile):
        return []
    where = " in short packets, such as a file's last" if _bears(profile, _PEAK_MARGIN_DB) else ""
    higher = (step / 2 for step in range(int(2 * profile.max_papr_db) + 1, 25))
    enough = next((x for x in higher if _is_sound(replace(profile, max_papr_db=x))), None)
    advice = f"raise it to {enough:g} or more" if enough else "leave it out"
    return [
        f"profile {profile.name}: a peak limit of {profile.max_papr_db:g} dB distorts "
        f"{_mode_name(profile)} too much{where}; {advice}, or {_SPARSER}"
    ]


def _is_sound(profile: LinkSettings) -> bool:
    # The ramps of a short burst lower its mean, so the same limit cuts deeper.
    short = replace(profile, packet_bytes=min(profile.packet_bytes, _SHORT_BYTES))
    return _bears(profile, _PEAK_MARGIN_DB) and _bears(short, 0)


def _bears(profile: LinkSettings, margin_db: float) -> bool:
    is_ftn = isinstance(profile.waveform, Ftn)
    return (is_ftn or not _interference_warnings(profile, margin_db)) and _decodes(profile)


def _decodes(profile: LinkSettings) -> bool:
    return all(b and b.crc_ok for b in received(profile, _PACKETS, profile.packet_bytes))


def _interference_warnings(profile: LinkSettings, margin_db: float = _MARGIN_DB) -> list[str]:
    (burst,) = received(profile, 1, min(profile.packet_bytes, _TRIAL_BYTES))
    bearable_db = _bearable_noise_db(profile) - margin_db
    if burst is None:
        fact = "loses its bursts even without noise"
    elif burst.evm_db > bearable_db:
        fact = (
            f"interferes with itself: its EVM is {burst.evm_db:.0f} dB even without noise, and "
            f"{_mode_name(profile)} should have {bearable_db:.0f} dB or less"
        )
    elif not burst.crc_ok:
        return [f"profile {profile.name} loses packets even without noise; {_SPARSER}"]
    else:
        return []
    return [
        f"profile {profile.name} {fact}; {profile.waveform.remedy(profile.fft_size) or _SPARSER}"
    ]


def _bearable_noise_db(profile: LinkSettings) -> float:
    scheme = profile.mode.scheme
    bits = profile.mode.bits_per_cell * scheme.rate
    return -(10 * math.log10(2**bits - 1) + scheme.gap_db)


def _packing_warnings(profile: LinkSettings, waveform: Ftn) -> list[str]:
    """FTN interferes on purpose, so only lost packets count."""
    if _decodes(profile):
        return []
    tau = waveform.tau
    looser = (replace(waveform, tau=step / 20) for step in range(10, 21) if step / 20 > tau)
    enough = next((x.tau for x in looser if _decodes(replace(profile, waveform=x))), None)
    advice = f"raise that to {enough:g} or more" if enough else "check the pulse"
    return [
        f"profile {profile.name} loses packets even without noise: {_mode_name(profile)} is too "
        f"dense for waveform.tau {tau:g}; {advice}, or {_SPARSER}"
    ]


def _mode_name(profile: LinkSettings) -> str:
    name = "its own constellation" if profile.constellation == OWN else profile.constellation
    return f"{name} at rate {profile.code_rate}"


def received(
    profile: LinkSettings, count: int, size: int
) -> Iterator[kernel.received_burst | None]:
    """Each of some random packets, or None where not even its header arrives."""
    transmitter = profile.transmitter()
    receiver, random = kernel.burst_receiver(profile.burst_format()), np.random.default_rng(0)
    for _ in range(count):
        samples = transmitter.transmit(random.bytes(size), profile.mode)
        found = receiver.push(samples) + receiver.flush()
        yield max(found, key=lambda burst: burst.crc_ok, default=None)
