# SPDX-License-Identifier: GPL-3.0-or-later
"""Swept keys and their values in words."""

from collections.abc import Mapping

from . import noise
from .sweep import Value

# Keys whose values say what they are.
_SELF_EVIDENT = {
    "profile": "Profile",
    "case": "Case",
    "channel": "Channel",
    "channel.name": "Channel",
    "knowledge": "Channel knowledge",
    "equaliser": "Equaliser",
    "profile.payload.constellation": "Constellation",
}
_LABELS = {
    **_SELF_EVIDENT,
    **noise.LABELS,
    "tau": "Packing factor",
    "sipc": "SIPC",
    "channel.doppler": "Doppler (Hz)",
    "channel.delay_spread": "Delay spread (s)",
    "channel.carrier_offset": "Carrier offset (Hz)",
    "channel.phase_noise": "Phase-noise linewidth (Hz)",
    "channel.k_factor_db": "Rice factor (dB)",
    "channel.tone_frequency": "Tone frequency (Hz)",
    "channel.tone_bandwidth": "Tone bandwidth (Hz)",
    "channel.tone_drift": "Tone drift (Hz/s)",
    "channel.impulse_length": "Impulse length (s)",
    "channel.impulse_rate": "Impulse rate (1/s)",
    "channel.gain_step_rate": "Gain step rate (1/s)",
    "neighbour.carrier_offset": "Neighbour carrier offset (Hz)",
    "max_carrier_offset": "Largest carrier offset (Hz)",
    "max_delay_samples": "Largest delay (samples)",
    "profile.payload.packet_bytes": "Packet length (bytes)",
}
_UNITS = {"db": "dB", "ppm": "ppm", "deg": "degrees", "samples": "samples"}


def key_label(key: str) -> str:
    """Such as "Neighbour power (dB)"."""
    if key in _LABELS:
        return _LABELS[key]
    short = key.removeprefix("channel.").removeprefix("profile.").removeprefix("payload.")
    words = short.replace(".", "_").split("_")
    unit = f" ({_UNITS[words.pop()]})" if len(words) > 1 and words[-1] in _UNITS else ""
    return " ".join(words).capitalize() + unit


def value_text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.10g}"


def phrase(values: Mapping[str, Value]) -> str:
    """Such as "fbmc, Doppler 70 Hz"."""
    return ", ".join(_one(key, value) for key, value in values.items())


def _one(key: str, value: Value) -> str:
    if key in _SELF_EVIDENT:
        return value_text(value)
    name, _, unit = key_label(key).removesuffix(")").partition(" (")
    if name[1:].islower() and not name.startswith(("Doppler", "Rice")):
        name = name.lower()
    return f"{name} {value_text(value)} {'' if isinstance(value, str) else unit}".rstrip()
