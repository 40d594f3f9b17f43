# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst link's blocks."""

from .. import kernel, profiles
from ..bindings import link_blocks
from ..bindings.link_blocks import packet

__all__ = ["burst_receiver", "burst_transmitter", "packet"]


class burst_transmitter(link_blocks.burst_transmitter):
    """Turns each byte PDU on the port "pdus" into a burst of RMS 0.2, followed by `gap` zeros.

    `constellation` and `code_rate`, unless empty, replace the profile's.
    """

    def __init__(
        self,
        profile: profiles.ProfileSpec = profiles.DEFAULT,
        gap: int = 0,
        constellation: str = "",
        code_rate: str = "",
    ) -> None:
        self.profile = profiles.load(profile)
        self._payload = constellation, code_rate
        super().__init__(self.profile.burst_format(), _mode(self.profile, *self._payload), gap)

    def set_profile(self, profile: profiles.ProfileSpec) -> None:
        """Changes the waveform from the next burst on. The receiver must be told too."""
        loaded = profiles.load(profile)
        self.set_format(loaded.burst_format(), _mode(loaded, *self._payload))
        self.profile = loaded

    def set_payload(self, constellation: str = "", code_rate: str = "") -> None:
        """Changes both from the next burst on. The receiver learns them from the header."""
        self.set_mode(_mode(self.profile, constellation, code_rate))
        self._payload = constellation, code_rate


class burst_receiver(link_blocks.burst_receiver):
    """Finds bursts, and sends each good packet as a PDU on the port "pdus".

    The optional stream output gives the equalised payload cells.
    """

    def __init__(self, profile: profiles.ProfileSpec = profiles.DEFAULT) -> None:
        self.profile = profiles.load(profile)
        super().__init__(self.profile.burst_format(), self.profile.sample_rate)

    def set_profile(self, profile: profiles.ProfileSpec) -> None:
        """Looks for another waveform from the next input on. The counts carry on."""
        loaded = profiles.load(profile)
        self.set_format(loaded.burst_format(), loaded.sample_rate)
        self.profile = loaded


def _mode(profile: profiles.Profile, constellation: str, code_rate: str) -> kernel.payload_mode:
    return kernel.payload_mode(
        constellation or profile.constellation, code_rate or profile.code_rate
    )
