# SPDX-License-Identifier: GPL-3.0-or-later
"""A profile under a story's conditions, and the picture that gets through."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import kernel, sim
from ..blocks.pictures.picture import Picture, draw_picture
from ..profiles import Profile
from ..sim.draws import Draw
from ..sim.kinds.link import Link

PACKETS = 100
_ASPECT = 1.6


@dataclass(frozen=True)
class Entry:
    """`conditions` are a scenario's keys, and `remark` tells in words what is its own in them."""

    label: str
    profile: Profile
    conditions: Mapping[str, Any] = field(default_factory=dict)
    remark: str = ""

    def scenario(self, trials: int, **more: Any) -> dict[str, Any]:
        keys = {"profiles": [self.profile], "measure": "packet_loss", "stop": {"trials": trials}}
        return {**keys, **self.conditions, **more}

    def loss(self, trials: int) -> float:
        (point,) = sim.run(self.scenario(trials), warn=False).points
        return point["packet_loss"].value

    @property
    def settings(self) -> str:
        profile = self.profile
        spacing = profile.sample_rate / profile.fft_size / 1e3
        parts = [f"{len(profile.carriers)} carriers {spacing:g} kHz apart"]
        if prefix := profile.waveform.to_dict().get("cyclic_prefix"):
            parts.append(f"a prefix of {1e6 * prefix / profile.sample_rate:.1f} µs")
        parts += [f"{profile.constellation} {profile.code_rate}", f"{profile.packet_bytes} bytes"]
        if profile.max_papr_db:
            parts.append(f"peaks held to {profile.max_papr_db:g} dB")
        return ", ".join(filter(None, [*parts, self.remark]))


@dataclass(frozen=True)
class Delivery:
    entry: Entry
    picture: Picture
    packets: int
    lost: int

    @property
    def loss(self) -> float:
        return self.lost / self.packets


def deliver(entry: Entry) -> Delivery:
    """Send a picture that takes about PACKETS, each once and over a draw of the channel."""
    link = sim.load(entry.scenario(1)).points[0].simulation
    assert isinstance(link, Link)
    profile, size = entry.profile, entry.profile.packet_bytes
    height = math.isqrt(int(PACKETS * size / 3 / _ASPECT))
    picture = draw_picture(PACKETS * size // 3 // height, height)
    chunks = np.resize(picture, (-(-picture.size // size), size))
    transmitter, receiver = profile.transmitter(), kernel.burst_receiver(profile.burst_format())
    air, margin, row_start = link.air(), profile.fft_size, profile.burst_format().body_start
    arrived, lost = np.zeros_like(chunks), 0
    for number, chunk in enumerate(chunks):
        burst = transmitter.transmit(chunk, profile.mode)
        heard = air.carry(burst, margin, air.echoes + margin, row_start, Draw(0, number))
        good = [b.data for b in receiver.push(heard.noisy) + receiver.flush() if b.crc_ok]
        if good:
            arrived[number] = np.frombuffer(good[0], np.uint8)
        lost += not good
    return Delivery(entry, np.resize(arrived, picture.shape), len(chunks), lost)
