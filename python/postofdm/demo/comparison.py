# SPDX-License-Identifier: GPL-3.0-or-later
"""The demonstration's report: the pictures, and a short simulation around their SNR."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..blocks.pictures.picture import Picture, encode_png
from ..profiles import Profile
from ..report import Gallery, Image, Page, Section
from ..sim import Results
from .trial import Trial

_SNR_STEPS_DB = (-8, -5, -2, 1)
_PACKETS = 50


def scenario(names: Sequence[str], channel: Mapping[str, Any]) -> dict[str, Any]:
    """`channel` has the keys of [channel], and also `snr_db` and `seed`."""
    settings = dict(channel)
    snr_db, seed = settings.pop("snr_db"), settings.pop("seed")
    fading = f" with {settings['doppler']:g} Hz of Doppler" if "doppler" in settings else ""
    return {
        "name": "One picture through each waveform",
        "description": f"Over the channel {settings['name']}{fading}, at {snr_db:g} dB SNR. "
        f"The curves are a quick look, from {_PACKETS} packets a point.",
        "profiles": list(names),
        "seed": seed,
        "channel": settings,
        "measure": ["packet_loss", "goodput", "spectrum", "aclr", "papr"],
        "sweep": {"snr_db": [snr_db + step for step in _SNR_STEPS_DB]},
        "stop": {"trials": _PACKETS},
    }


def caveats(profiles: Sequence[Profile]) -> list[str]:
    """Names each profile that has more bits in a cell than the first, and so is no fair match."""
    usual, *others = profiles
    return [
        f"{profile.name} sends {profile.constellation}, and not {usual.constellation} as "
        f"{usual.name} does: it is faster, but needs a higher SNR for the same loss."
        for profile in others
        if profile.mode.bits_per_cell > usual.mode.bits_per_cell
    ]


def page(sent: Picture, trials: Sequence[Trial], results: Results) -> Page:
    images = [Image("Sent", encode_png(sent))]
    for trial in trials:
        lost = f"{trial.packets - trial.received} of {trial.packets} packets lost"
        rate = f"{trial.profile.bit_rate / 1e6:.2f} Mbit/s in {trial.profile.constellation.upper()}"
        images.append(Image(trial.profile.name, encode_png(trial.picture), f"{lost}; {rate}"))
    explanation = "The pixels are sent once, uncompressed, so each lost packet is a black stripe."
    curves = results.page()
    notes = " ".join([explanation, *caveats([trial.profile for trial in trials])])
    pictures = Section("Received pictures", [notes, Gallery(images)])
    return replace(curves, sections=[pictures, *curves.sections])
