# SPDX-License-Identifier: GPL-3.0-or-later
"""How the prototype filters stand the truncation of their spectrum."""

from collections.abc import Iterator

import numpy as np

from .. import kernel, pulses
from ..pulses.analysis import localisation
from . import MODEL, Chart, Experiment, Figure
from .models import oqam

FFT_SIZE = 512
CARRIERS = np.arange(-150, 150)
_TRUNCATION = Chart("The frequency-spread receiver", "Delta", "SIR (dB)")


def back_to_back_sir(pulse: pulses.Taps, delta: int | None, upsampling: int = 1) -> float:
    """In dB, over 200 symbols of 16-QAM's real parts, away from the burst's ends."""
    edge = 2 * len(pulse) // FFT_SIZE
    sent = np.zeros((200 + 2 * edge, FFT_SIZE))
    sent[:, CARRIERS] = np.random.default_rng(1).choice([-3, -1, 1, 3], (len(sent), len(CARRIERS)))
    samples = kernel.oqam_modulator(pulse, FFT_SIZE).modulate(sent)
    heard = kernel.os_receiver(pulse, FFT_SIZE, upsampling, delta).demodulate(samples, len(sent))
    inner = np.s_[edge:-edge, CARRIERS]
    return float(10 * np.log10(np.sum(sent[inner] ** 2) / np.sum((heard - sent)[inner] ** 2)))


def _pulses(quick: bool) -> Iterator[Figure]:
    for name in ("npr1", "tfl1", "qmf1", "phydyas"):
        pulse, title = pulses.by_name(name, FFT_SIZE), name.upper()
        for delta in (1, 2, 3, 10) if quick else range(1, 11):
            model = oqam.os_sir_db(pulse, FFT_SIZE, len(CARRIERS), 1, delta, 0)
            label, ours = f"{title}, SIR with delta {delta}", back_to_back_sir(pulse, delta)
            yield Figure(label, model, ours, "dB", 0.5, source=MODEL).on(_TRUNCATION, title, delta)
        model, ours = oqam.localisation(pulse), localisation(pulse)
        yield Figure(f"{title}, localisation", model, ours, "", 0.002, source=MODEL)


EXPERIMENTS = [
    Experiment("pulses", "the prototype filters' localisation, and SIR against truncation", _pulses)
]
