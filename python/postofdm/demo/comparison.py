# SPDX-License-Identifier: GPL-3.0-or-later
"""The demonstration's report: its stories, and every built-in profile on one channel."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..blocks.pictures.picture import Picture, encode_png
from ..profiles import Profile
from ..report import Gallery, Image, Page, Section
from ..sim import Results
from .story import Telling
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


def page(
    tellings: Sequence[Telling], sent: Picture, trials: Sequence[Trial], results: Results
) -> Page:
    images = [Image("Sent", encode_png(sent))]
    for trial in trials:
        lost = f"{trial.packets - trial.received} of {trial.packets} packets lost"
        rate = f"{trial.profile.bit_rate / 1e6:.2f} Mbit/s in {trial.profile.constellation.upper()}"
        images.append(Image(trial.profile.name, encode_png(trial.picture), f"{lost}; {rate}"))
    curves = results.page()
    notes = " ".join([curves.introduction, *caveats([trial.profile for trial in trials])])
    every = [
        Section("Every built-in profile, as it is", [notes, Gallery(images)]),
        *curves.sections,
    ]
    if tellings:
        every = [replace(section, folded=True) for section in every]
        every[1:] = [
            replace(s, title=f"Every built-in profile: {s.title.lower()}") for s in every[1:]
        ]
    return Page(
        "Why leave OFDM?" if tellings else curves.title,
        "Each picture is sent once, uncompressed, so a lost packet is a black stripe."
        + " In each story, OFDM has its best settings at about its rival's bit rate."
        * bool(tellings),
        [*map(_story, tellings), *every],
        curves.footer,
    )


def _story(telling: Telling) -> Section:
    images = [
        Image(
            f"{each.entry.label}: {each.lost} of {each.packets} packets lost",
            encode_png(each.picture),
            f"{each.entry.profile.bit_rate / 1e6:.2f} Mbit/s; {each.entry.settings}",
        )
        for each in (telling.ofdm, telling.rival)
    ]
    story, finding = telling.story, telling.finding
    return Section(story.title, [story.scene, Gallery(images, finding.plot), finding.sentence])
