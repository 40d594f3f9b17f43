# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals and measures for the tests of peak reduction."""

import numpy as np
from scipy import signal as scipy_signal


def band_noise(carriers, fft_size, count, seed=1):
    """Gaussian noise on these carriers."""
    bins = np.random.default_rng(seed).standard_normal(2 * count).view(complex)
    used = np.isin(np.rint(np.fft.fftfreq(count, 1 / fft_size)), list(carriers))
    return np.fft.ifft(bins * used, norm="ortho").astype(np.complex64)


def oversampled(samples):
    return scipy_signal.resample(np.asarray(samples, complex), 4 * len(samples))


def level_db(samples):
    return 10 * np.log10(np.mean(abs(np.asarray(samples, complex)) ** 2))


def papr_db(samples):
    return 20 * np.log10(abs(oversampled(np.pad(samples, 64))).max()) - level_db(samples)
