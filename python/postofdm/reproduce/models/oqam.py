# SPDX-License-Identifier: GPL-3.0-or-later
"""The interference that a window which is late, or a truncated pulse, lets into a symbol."""

import numpy as np

from ...pulses import Taps


def _weights(size: int, carriers: int) -> Taps:
    """For each distance in bins, the share of a band's carriers that have a neighbour there."""
    distances = abs(np.fft.fftfreq(size, 1 / size))
    return np.asarray(sum(np.maximum(1 - d / carriers, 0) for d in (distances, size - distances)))


def ofdm_sir_db(size: int, carriers: int, beyond_prefix: int) -> float:
    """Those samples are missing from the symbol, and come from the next one instead."""
    leaks = abs(np.fft.fft(np.ones(beyond_prefix), size) / size) ** 2 * _weights(size, carriers)
    return float(-10 * np.log10(2 * leaks.sum()))


def _errors(
    pulse: Taps, size: int, span: int, delta: int, first: int, others: list[tuple[int, int]]
) -> Taps:
    """By distance in bins, the error power in the symbol that starts at sample `first`.

    The receiver takes `span` samples, padded to a window of whole pulses. `others` has each
    symbol's number relative to ours, and its first sample. Undoing a known delay turns the
    truncated pulse around the window, to where the symbol lies.
    """
    window = -(-span // len(pulse)) * len(pulse)
    phases = window // len(pulse)
    kept = np.arange(-phases * delta, phases * (delta + 1))
    spectrum = np.zeros(window, complex)
    spectrum[kept] = np.fft.fft(pulse, window)[kept]
    taken = np.roll(np.fft.ifft(spectrum), first).conj() * (np.arange(window) < span)
    bins, rows = np.arange(size), []
    for number, start in others:
        places = np.arange(window) - start
        sent = np.where((places >= 0) & (places < len(pulse)), pulse[places % len(pulse)], 0)
        folded = np.roll((taken * sent).reshape(-1, size).sum(axis=0), -start)
        gains = (1j ** ((bins + number) % 4) * size * np.fft.ifft(folded)).real / (pulse @ pulse)
        gains[0] -= start == first
        rows.append(gains**2)
    return np.asarray(np.sum(rows, axis=0))


def os_sir_db(
    pulse: Taps, size: int, carriers: int, upsampling: int, delta: int, late: int
) -> float:
    """Of the overlap-save receiver, which is the frequency-spread one if `upsampling` is 1."""
    window = upsampling * len(pulse)
    first, reach = (window - len(pulse)) // 2 - late, 2 * window // size + 2
    others = [(n, first + n * size // 2) for n in range(-reach, reach + 1)]
    errors = _errors(pulse, size, window, delta, first, others)
    return float(-10 * np.log10(errors @ _weights(size, carriers)))


def osb_sir_db(pulse: Taps, size: int, carriers: int, symbols: int, delta: int, late: int) -> float:
    """The mean over a block of `symbols`, which another follows."""
    block = (symbols - 1) * size // 2 + len(pulse)
    errors = np.zeros(size)
    for own in range(symbols):
        others = [
            (n - own, start + n * size // 2 - late) for start in (0, block) for n in range(symbols)
        ]
        errors += _errors(pulse, size, block, delta, others[own][1], others) / symbols
    return float(-10 * np.log10(errors @ _weights(size, carriers)))


def localisation(pulse: Taps) -> float:
    """1 / (4 pi sigma_t sigma_f), from the second moments in time and in frequency."""
    in_time, in_frequency = pulse**2, abs(np.fft.fft(pulse, 16 * len(pulse))) ** 2
    times = np.arange(len(pulse)) - np.average(np.arange(len(pulse)), weights=in_time)
    # The sine makes the moment that of a sampled signal, as Doroslovački defines it.
    frequencies = np.sin(np.pi * np.fft.fftfreq(len(in_frequency), 1)) / np.pi
    moments = np.average(times**2, weights=in_time) * np.average(
        frequencies**2, weights=in_frequency
    )
    return float(1 / (4 * np.pi * np.sqrt(moments)))
