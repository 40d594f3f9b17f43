# SPDX-License-Identifier: GPL-3.0-or-later
"""The stories of motion: fast, where a designed pulse helps, and slow, where nothing does."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product

from .. import channels, profiles, pulses
from ..profiles import Profile
from .entry import Delivery, Entry
from .story import Finding, Story, in_db, in_mode, losses

_DOPPLER, _SNR_DB = 2200, 30
_ROAD = {"channel": {"name": "eva", "doppler": _DOPPLER}, "snr_db": _SNR_DB}
_STREET = {"channel": {"name": "epa", "doppler": 5}, "snr_db": 12}
_HOP = 704


def _ofdm(prefix: int, pilot_rows: int, packet_bytes: int) -> Profile:
    return profiles.load("ofdm").replace(
        {
            "waveform.cyclic_prefix": prefix,
            "pilots": {"row_spacing": pilot_rows, "carrier_spacing": 8},
            "payload.packet_bytes": packet_bytes,
        }
    )


def _at_snr(entry: Entry, snr_db: float) -> dict[str, float]:
    return {"snr_db": snr_db}


class Vehicle(Story):
    name = "vehicle"
    title = "A fast vehicle"
    scene = (
        f"A train runs at 400 km/h, on 5.9 GHz: the channel EVA with {_DOPPLER} Hz of Doppler, at "
        f"an SNR of {_SNR_DB} dB. The carriers are 15 kHz apart, as in LTE, so Doppler makes them "
        "leak into each other. The POPS pulse is designed for this channel."
    )

    @cached_property
    def rival(self) -> Entry:
        plain = _ofdm(20, 1, 6000)
        channel = channels.Scattering.of("eva", plain.sample_rate, doppler=_DOPPLER)
        pair = pulses.design_pops_for(channel, plain.fft_size, _HOP, 3 * _HOP, _SNR_DB, starts=1)
        profile = in_mode(plain.with_pulse(pair).replace({"name": "pops"}), "64nuc", "ldpc-10/15")
        return Entry("POPS", profile, _ROAD)

    @cached_property
    def ofdm(self) -> Entry:
        return Entry("OFDM", in_mode(_ofdm(12, 2, 6000), "16nuc", "ldpc-9/15"), _ROAD)

    def other_ofdm(self) -> Iterator[Entry]:
        for prefix, rows in product((12, 20), (1, 2, 3)):
            yield from (Entry("OFDM", m, _ROAD) for m in self.as_fast(_ofdm(prefix, rows, 6000)))

    def finding(self, ofdm: Delivery, rival: Delivery) -> Finding:
        halved = {"fft_size": 256, "carriers": 150, "pilots.carrier_spacing": 4}
        wide = self.as_fast(_ofdm(20, 2, 6000).replace(halved))[0]
        entries = [self.ofdm, self.rival, Entry("OFDM, 30 kHz apart", wide, _ROAD)]
        plot, (usual, ours, spaced) = self.curves(entries, "SNR (dB)", range(10, 31, 4), _at_snr)
        faster = self.rival.profile.bit_rate / self.ofdm.profile.bit_rate - 1
        sentence = (
            f"{losses(ofdm, rival)} at {faster:.0%} more bits a second; but where you may double "
            f"the carrier spacing, OFDM needs {in_db(ours - spaced)} "
            f"{'more' if spaced > ours else 'less'} than POPS."
        )
        return Finding(plot, sentence, usual - ours)


class Walking(Story):
    name = "walking"
    title = "Where OFDM does as well"
    scene = "A user on foot has the band to itself: the channel EPA at an SNR of 12 dB."

    @cached_property
    def rival(self) -> Entry:
        changes = {
            "pilots": {"row_spacing": 8, "carrier_spacing": 8},
            "payload": {"constellation": "16nuc", "code_rate": "ldpc-8/15"},
        }
        return Entry("FBMC", profiles.load("fbmc").replace(changes), _STREET)

    @cached_property
    def ofdm(self) -> Entry:
        return Entry("OFDM", in_mode(_ofdm(8, 8, 1000), "16nuc", "ldpc-8/15"), _STREET)

    def other_ofdm(self) -> Iterator[Entry]:
        for prefix, rows in product((8, 36), (4, 8)):
            yield from (Entry("OFDM", m, _STREET) for m in self.as_fast(_ofdm(prefix, rows, 1000)))

    def finding(self, ofdm: Delivery, rival: Delivery) -> Finding:
        entries = [self.ofdm, self.rival]
        plot, (usual, ours) = self.curves(entries, "SNR (dB)", range(0, 16, 3), _at_snr)
        sentence = f"{losses(ofdm, rival)}: the curves lie {in_db(usual - ours)} apart."
        return Finding(plot, sentence, usual - ours)
