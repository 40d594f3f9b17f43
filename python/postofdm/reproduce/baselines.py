# SPDX-License-Identifier: GPL-3.0-or-later
"""That the demonstration gives OFDM its best settings."""

from collections.abc import Iterator
from itertools import islice

from ..demo import STORIES
from . import Chart, Experiment, Figure


def _baselines(quick: bool) -> Iterator[Figure]:
    packets, tolerance = (20, 25) if quick else (100, 5)
    for name in ["walking"] if quick else STORIES:
        story = STORIES[name]()
        chosen = 100 * story.ofdm.loss(packets)
        chart = Chart(story.title, "Setting that was tried", "Packets lost (%)")
        for number, entry in enumerate(islice(story.other_ofdm(), 2 if quick else None), 1):
            pilots = entry.profile.to_dict()["pilots"]["row_spacing"]
            label = f"{name}: {entry.settings}, pilots every {pilots} rows"
            other = 100 * entry.loss(packets)
            figure = Figure(
                label, chosen, other, "% lost", tolerance, "at least", "the demo's OFDM"
            )
            yield figure.on(chart, "", number)


EXPERIMENTS = [
    Experiment("demo-baselines", "other settings for OFDM in the demo's stories", _baselines)
]
