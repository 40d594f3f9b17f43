# SPDX-License-Identifier: GPL-3.0-or-later
"""Peak reduction: what it holds, what it costs, and what it gains behind an amplifier."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, optimize

from .. import kernel, profiles
from ..profiles import Profile
from . import Chart, Experiment, Figure, target
from .link import PROFILES, bursts, estimated_loss, measured_db
from .thresholds import needed_db

LIMIT_DB = 6
_OVERSAMPLING = 4
_WANTED_ACLR_DB = 45
_PLAIN = "without it"
# Their ramps lower a burst's mean, so the limit cuts deeper. They miss some aims, and say so.
_LONG_PULSES = ("bfdm", "fbmc-phydyas", "fmt", "ftn", "pops")

Signal = NDArray[np.complex128]


def _limited(profile: Profile) -> Profile:
    return profile.replace({"max_papr_db": LIMIT_DB})


def _oversampled(profile: Profile, count: int) -> Iterator[Signal]:
    """Each burst, interpolated through its own transform."""
    for _, burst in bursts(profile, count, seed=1):
        bins = fft.fft(burst.astype(complex), fft.next_fast_len(len(burst)))
        fine = np.insert(bins, (len(bins) + 1) // 2, np.zeros((_OVERSAMPLING - 1) * len(bins)))
        yield _OVERSAMPLING * fft.ifft(fine)


def _highest_papr_db(profile: Profile, count: int) -> float:
    length = _OVERSAMPLING * profile.burst_samples(profile.packet_bytes)
    powers = (abs(signal) ** 2 for signal in _oversampled(profile, count))
    return 10 * math.log10(max(power.max() * length / power.sum() for power in powers))


def _aclr_db(profile: Profile, signals: NDArray[Any]) -> float:
    """Of oversampled bursts, one in each row. The channels lie as in the simulator's ACLR."""
    density = np.sum(abs(fft.fft(signals.astype(complex))) ** 2, axis=0)
    carrier = fft.fftfreq(len(density), 1 / (_OVERSAMPLING * profile.fft_size))
    low, high = min(profile.carriers), max(profile.carriers)
    distance = abs(carrier - (low + high) / 2) / (high - low + 1)
    adjacent = density[abs(distance - 10 / 9) < 0.5].sum() / 2
    return 10 * math.log10(density[distance < 0.5].sum() / adjacent)


def _peaks(quick: bool) -> Iterator[Figure]:
    count = 2 if quick else 50
    for name in PROFILES if quick else profiles.names():
        sizes = [profiles.load(name).replace({"payload.packet_bytes": n}) for n in (1, 100, 8192)]
        plain = profiles.load(name)
        ours = max(_highest_papr_db(_limited(sized), count) for sized in [plain, *sizes])
        figure = target(f"{name}: highest PAPR of any burst", "at most", LIMIT_DB + 0.3, ours, "dB")
        yield figure.on(Chart("The highest peak", "", "PAPR (dB)"), "", name)
        for sized in (plain, sizes[0]):
            label = f"{name}, {sized.packet_bytes} B"
            required = sized is plain or name not in _LONG_PULSES
            before, after = (measured_db(p, count) for p in (sized, _limited(sized)))
            near = f"{label}: 10 to 20 carriers beyond the edge"
            yield Figure(near, before, after, "dB below", 2, "at least", _PLAIN, required)
            before, after = (
                _aclr_db(p, np.array(list(_oversampled(p, count))))
                for p in (sized, _limited(sized))
            )
            yield Figure(f"{label}: ACLR", before, after, "dB", 2, "at least", _PLAIN, required)


def _cost(quick: bool) -> Iterator[Figure]:
    packets, wanted = (150, 0.2) if quick else (3000, 0.01)

    def snr_for(profile: Profile, guess_db: float) -> float:
        return needed_db(lambda db: estimated_loss(profile, db, packets), wanted, guess_db, 0.5)

    for name in profiles.names()[:1] if quick else profiles.names():
        plain = profiles.load(name).replace({"payload.constellation": "16qam"})
        before = snr_for(plain, 8.5)
        label = f"{name}, 16-QAM at 1/2: SNR for {wanted:.0%} packet loss"
        after = snr_for(_limited(plain), before)
        figure = Figure(
            label, before, after, "dB", 0.5, "at most", _PLAIN, name not in _LONG_PULSES
        )
        yield figure.on(Chart(f"For {wanted:.0%} packet loss", "", "SNR (dB)"), "", name)


def _output_db(profile: Profile, smoothness: float, count: int) -> float | None:
    """The mean power over the saturation's at the wanted ACLR, unless no back-off reaches that."""
    signals = np.array(list(_oversampled(profile, count)), np.complex64)

    def amplified(backoff_db: float) -> NDArray[np.complex64]:
        drive = np.float32(10 ** (-backoff_db / 20) / profiles.BURST_RMS)
        out = kernel.rapp_amplifier(1, smoothness).apply(drive * signals.ravel())
        return out.reshape(signals.shape)

    def margin_db(backoff_db: float) -> float:
        return _aclr_db(profile, amplified(backoff_db)) - _WANTED_ACLR_DB

    if margin_db(30) < 0:
        return None
    out = amplified(optimize.brentq(margin_db, 0, 30, xtol=0.005))
    length = _OVERSAMPLING * profile.burst_samples(profile.packet_bytes)
    return 10 * math.log10(np.sum(abs(out) ** 2) / (count * length))


def _amplifier(quick: bool) -> Iterator[Figure]:
    count = 3 if quick else 40
    for name in profiles.names()[:1] if quick else profiles.names():
        plain = profiles.load(name)
        for smoothness in (2, 3, 10):
            before, after = (_output_db(p, smoothness, count) for p in (plain, _limited(plain)))
            if before is not None and after is not None:
                label = f"{name}, smoothness {smoothness}: mean power over saturation"
                chart = Chart("At an ACLR of 45 dB", "", "Mean power over saturation (dB)")
                figure = Figure(label, before, after, "dB", 0, "at least", _PLAIN)
                yield figure.on(chart, f"smoothness {smoothness}", name)


EXPERIMENTS = [
    Experiment("peaks-limit", "peaks and leakage with a limit of 6 dB", _peaks),
    Experiment("peaks-cost", "the SNR that a limit of 6 dB costs", _cost),
    Experiment(
        "peaks-amplifier", "the power behind a Rapp amplifier at an ACLR of 45 dB", _amplifier
    ),
]
