# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow numpy models of the pulse-shaped modem and its SINR, written from their equations."""

import numpy as np
from gnuradio.postofdm import pulses
from scipy.special import j0
from waveform_models import turn


def random_pair(rng, fft_size, hop, tx_length, rx_length, rx_offset, guard=0):
    tx, rx = (1 + 0.5 * rng.normal(size=length) for length in (tx_length, rx_length))
    return pulses.PulsePair(tx, rx, fft_size, hop, rx_offset, guard)


def at(pulse, places):
    inside = (places >= 0) & (places < len(pulse))
    return np.where(inside, pulse[places % len(pulse)], 0)


def modulate(pair, grid):
    times = np.arange((len(grid) - 1) * pair.hop + max(len(pair.tx), pair.hop))
    samples = np.zeros(len(times), complex)
    for (row, carrier), cell in np.ndenumerate(grid):
        since = times - row * pair.hop
        samples += cell * at(pair.tx, since) * turn(carrier * since / pair.fft_size)
    return samples


def demodulate(pair, samples, rows):
    since = pair.rx_offset + np.arange(len(pair.rx))
    gain = pair.rx @ at(pair.tx, since - pair.guard // 2)
    carriers = turn(-np.outer(since, np.arange(pair.fft_size)) / pair.fft_size)
    windows = [at(samples, row * pair.hop + since) * pair.rx for row in range(rows)]
    return np.array(windows) @ carriers / gain


def jakes(doppler):
    return lambda lags: j0(2 * np.pi * doppler * lags)


def sinr_db(pair, paths, snr_db=np.inf):
    """Cell by cell. Each path is a whole delay, a power and its gain's autocorrelation."""
    times = pair.rx_offset + np.arange(len(pair.rx))
    reach = (len(pair.tx) + len(pair.rx) + max(abs(path[0]) for path in paths)) // pair.hop + 2
    powers = np.zeros((2 * reach + 1, pair.fft_size))
    for delay, power, correlation in paths:
        fading = correlation(np.subtract.outer(times, times))
        for row, carrier in np.ndindex(powers.shape):
            sent = at(pair.tx, times - delay - (row - reach) * pair.hop)
            product = pair.rx * sent * turn(carrier * times / pair.fft_size)
            powers[row, carrier] += power * (product @ fading @ product.conj()).real
    noise = np.sum(pair.tx**2) * np.sum(pair.rx**2) * 10 ** (-snr_db / 10)
    return 10 * np.log10(powers[reach, 0] / (powers.sum() - powers[reach, 0] + noise))
