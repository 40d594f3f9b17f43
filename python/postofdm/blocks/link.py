# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst link's blocks."""

from .. import kernel, profiles
from ..bindings import link_blocks
from ..inputs.errors import InputError

MOST_THREADS = 256


class burst_transmitter(link_blocks.burst_transmitter):
    """Turns each byte PDU on the port "pdus" into a burst of RMS 0.2, followed by `gap` zeros.

    `constellation` and `code_rate`, unless empty, replace the profile's, and so does `max_papr_db`
    unless it is None. PDUs that would take the queue beyond `queue_bytes` are dropped.

    A PDU's own "constellation" and "code_rate" hold for it alone. Its other keys become tags.
    """

    def __init__(
        self,
        profile: profiles.ProfileSpec = profiles.DEFAULT,
        gap: int = 0,
        constellation: str = "",
        code_rate: str = "",
        max_papr_db: float | None = None,
        queue_bytes: int = link_blocks.QUEUE_BYTES,
    ) -> None:
        self.profile = profiles.load(profile)
        self._payload = constellation, code_rate
        self._max_papr_db = max_papr_db
        super().__init__(
            self.profile.burst_format(),
            _mode(self.profile, *self._payload),
            gap,
            _peak_limit(self.profile, max_papr_db),
            queue_bytes,
        )

    def set_profile(self, profile: profiles.ProfileSpec) -> None:
        """Changes the waveform from the next burst on. The receiver must be told too."""
        loaded = profiles.load(profile)
        self.set_format(loaded.burst_format(), _mode(loaded, *self._payload))
        self.profile = loaded
        self.set_max_papr_db(self._max_papr_db)

    def set_payload(self, constellation: str = "", code_rate: str = "") -> None:
        """Changes both for what is sent from now on. The receiver learns them from the header."""
        self.set_mode(_mode(self.profile, constellation, code_rate))
        self._payload = constellation, code_rate

    def set_max_papr_db(self, max_papr_db: float | None) -> None:
        """Limits the peaks from the next burst on. None goes back to the profile's setting."""
        super().set_max_papr_db(_peak_limit(self.profile, max_papr_db))
        self._max_papr_db = max_papr_db


class burst_receiver(link_blocks.burst_receiver):
    """Finds bursts, and sends each good packet as a PDU on the port "pdus".

    Bursts whose CRC failed go to the port "failed", with what was measured on them.
    The optional stream output gives the equalised payload cells. More `threads` decode several
    payloads at once, which pays for FTN and LDPC; packets keep their order. Behind a radio
    tuned to `frequency`, the search for the carrier widens to cover crystals `ppm` apart.
    """

    def __init__(
        self,
        profile: profiles.ProfileSpec = profiles.DEFAULT,
        threads: int = 1,
        frequency: float = 0,
        ppm: float = profiles.USUAL_PPM,
    ) -> None:
        if not 1 <= threads <= MOST_THREADS:
            raise InputError(f"threads is {threads}, but must be from 1 to {MOST_THREADS}")
        self._workers = threads if threads > 1 else 0
        self.profile = profiles.load(profile)
        self._carrier = frequency, ppm
        super().__init__(*self._arguments(self.profile, self._carrier))

    def set_profile(self, profile: profiles.ProfileSpec) -> None:
        """Looks for another waveform from the next input on. The counts carry on."""
        loaded = profiles.load(profile)
        self.set_format(*self._arguments(loaded, self._carrier))
        self.profile = loaded

    def set_carrier(self, frequency: float, ppm: float = profiles.USUAL_PPM) -> None:
        """Follows a retuned radio. If that changes the search, a burst under way is lost."""
        carrier = frequency, ppm
        old, new = (profiles.for_carrier(self.profile, *each) for each in (self._carrier, carrier))
        if new.max_offset != old.max_offset:
            self.set_format(*self._arguments(self.profile, carrier))
        self._carrier = carrier

    def _arguments(
        self, profile: profiles.Profile, carrier: tuple[float, float]
    ) -> tuple[kernel.burst_format, float, list[kernel.burst_format]]:
        profile = profiles.for_carrier(profile, *carrier)
        count = self._workers if profile.waveform.is_compiled else 0
        workers = [profile.burst_format() for _ in range(count)]
        return profile.burst_format(), profile.sample_rate, workers


def _peak_limit(profile: profiles.Profile, max_papr_db: float | None) -> float | None:
    return profile.max_papr_db if max_papr_db is None else max_papr_db


def _mode(profile: profiles.Profile, constellation: str, code_rate: str) -> kernel.payload_mode:
    return kernel.payload_mode(
        constellation or profile.constellation,
        code_rate or profile.code_rate,
        len(profile.own_points),
    )
