# SPDX-License-Identifier: GPL-3.0-or-later
"""POPS on five fixed channels, and the paper's claims on channels like its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import pulses
from ..channels import Scattering
from ..pulses import PulsePair, analysis
from . import MODEL, Chart, Experiment, Figure
from .models import pops


@dataclass(frozen=True)
class Case:
    """Path k has the power decay^k. `doppler_width` is twice the maximum shift, as in the paper."""

    fft_size: int
    hop: int
    length: int
    delays: Sequence[int]
    decay: float
    doppler_width: float
    snr_db: float | None = None

    @property
    def channel(self) -> Scattering:
        powers = self.decay ** np.arange(len(self.delays))
        return Scattering(self.delays, powers, self.doppler_width / 2)

    def design(self) -> PulsePair:
        return pulses.design_pops_for(
            self.channel, self.fft_size, self.hop, self.length, self.snr_db
        )

    def ofdm_db(self) -> float:
        return analysis.ofdm_sinr_db(self.fft_size, self.hop, self.channel, self.snr_db)


CASES = {
    "A": Case(64, 80, 80, range(9), 0.75, 1.25e-3),
    "B": Case(128, 160, 480, range(17), 0.85, 6.25e-4),
    "C": Case(128, 136, 680, range(17), 0.85, 6.25e-4),
    "D": Case(64, 72, 216, (0, 3, 7, 12, 20), 0.5, 5e-4, 25),
    "E": Case(128, 160, 1120, range(33), 0.93, 3.125e-4),
}
# By hop and overlap: the paths at the best balance.
BALANCED = {(136, 1): 12, (136, 3): 16, (136, 5): 18, (160, 1): 33, (160, 3): 33, (160, 7): 33}
BALANCED_OFDM_PATHS = {136: 12, 160: 33}
FAST_PATHS = 9
CLAIMED_GAINS = {1: 4, 7: 8}
_SINR = Chart("Five fixed channels", "Channel", "SINR (dB)")
_GAINS = Chart("Gain over CP-OFDM", "Length (symbols)", "Gain (dB)")


def _against_model(label: str, case: Case, pair: PulsePair) -> Figure:
    """The model goes on from our pair, and also starts from a Gaussian. Neither may do better."""
    times = (np.arange(case.length) - (case.length - 1) / 2) / case.hop
    gaussian = np.exp(-np.pi * times**2)
    plain = PulsePair(gaussian, gaussian, case.fft_size, case.hop, pair.rx_offset)
    rounds = 100 if case.length < 250 else 4
    found = (pops.ping_pong(start, case.channel, case.snr_db, rounds) for start in (pair, plain))
    best = max(pops.sinr_db(each, case.channel, case.snr_db) for each in found)
    ours = pops.sinr_db(pair, case.channel, case.snr_db)
    return Figure(label, best, ours, "dB", 0.02, "at least", MODEL)


def _cases(quick: bool) -> Iterator[Figure]:
    for name in "AD" if quick else CASES:
        case = CASES[name]
        model = pops.sinr_db(pulses.cp_ofdm(case.fft_size, case.hop), case.channel, case.snr_db)
        figure = Figure(f"{name}: CP-OFDM", model, case.ofdm_db(), "dB", 1e-3, source=MODEL)
        yield figure.on(_SINR, "CP-OFDM", name)
        pair = case.design()
        figure = _against_model(f"{name}: POPS", case, pair)
        yield figure.on(_SINR, "POPS", name)
        ours = analysis.sinr_db(pair, case.channel, case.snr_db)
        yield Figure(f"{name}: POPS as predicted", figure.ours, ours, "dB", 1e-3, source=MODEL)
        bound = pulses.pops_bound_db(
            case.channel, case.fft_size, case.hop, case.length, case.snr_db
        )
        yield Figure(f"{name}: POPS against its bound", bound, ours, "dB", 0, "at most", "theory")


def _papers_channel(hop: int, overlap: int, paths: int) -> Case:
    """Powers that fall by 10 dB, and a product of the two widths of 0.01."""
    return Case(128, hop, overlap * hop, range(paths), 0.1 ** (1 / (paths - 1)), 0.01 / (paths - 1))


def _out_of_band_db(pair: PulsePair) -> float:
    """The density 31 to 33 spacings past the last of 64 carriers."""
    frequencies, levels = analysis.spectrum_db(pair, range(-63, 1))
    return float(10 * np.log10(np.mean(10 ** (levels[abs(frequencies - 32) <= 1] / 10))))


def _claims(quick: bool) -> Iterator[Figure]:
    settings = [(hop, overlap, paths) for (hop, overlap), paths in BALANCED.items()]
    settings += [(160, overlap, FAST_PATHS) for overlap in (1, 3, 5, 7)]
    for hop, overlap, paths in [s for s in settings if s[1] == 1 or not quick]:
        case, is_fast = _papers_channel(hop, overlap, paths), paths == FAST_PATHS
        pair, curve = case.design(), f"hop {hop}, {'fast channel' if is_fast else 'best balance'}"
        label = f"{curve}, overlap {overlap}"
        figure = _against_model(f"{label}: SIR", case, pair)
        yield figure.on(Chart("POPS", "Length (symbols)", "SIR (dB)"), curve, overlap)

        if overlap in CLAIMED_GAINS:
            baseline = _papers_channel(hop, 1, paths if is_fast else BALANCED_OFDM_PATHS[hop])
            gain, claim = figure.ours - baseline.ofdm_db(), CLAIMED_GAINS[overlap]
            figure = Figure(f"{label}: gain over CP-OFDM", claim, gain, "dB", 0, "at least")
            yield replace(figure, required=is_fast and overlap == 7).on(_GAINS, curve, overlap)
        if overlap == 7:
            lower = _out_of_band_db(pulses.cp_ofdm(case.fft_size, hop)) - _out_of_band_db(pair)
            label += ": less out-of-band power"
            yield Figure(label, 80, lower, "dB", 0, "at least", required=is_fast)


EXPERIMENTS = [
    Experiment("design-pops", "POPS and its bound on five fixed channels", _cases),
    Experiment("design-gains", "where the POPS paper's gains do and do not appear", _claims),
]
