# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow numpy models of the waveforms, written from their equations."""

import numpy as np


def turn(x):
    return np.exp(2j * np.pi * x)


def error_db(actual, expected):
    assert np.shape(actual) == np.shape(expected)
    error = np.sum(np.abs(actual - expected) ** 2) / np.sum(np.abs(expected) ** 2)
    return 10 * np.log10(error + 1e-300)


def random_cells(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def pam_symbols(rng, symbols, fft_size, carriers):
    """The real parts of 16-QAM on the given carriers."""
    a = np.zeros((symbols, fft_size))
    a[:, carriers] = rng.choice([-3, -1, 1, 3], (symbols, len(carriers))) / np.sqrt(10)
    return a


def as_real_symbols(cells):
    return np.stack([cells.real, cells.imag], axis=1).reshape(-1, cells.shape[1])


def ofdm(x, cyclic_prefix):
    size = x.shape[1]
    k = np.arange(-cyclic_prefix, size)
    return (x @ turn(np.outer(np.arange(size), k) / size)).ravel()


def oqam(a, pulse):
    """s(k) = sum_n g(k - nM/2) sum_m (-1)^(nm) i^(n+m) a_n(m) exp(2 pi i km/M)."""
    symbols, size = a.shape
    m = np.arange(size)
    s = np.zeros((symbols - 1) * size // 2 + len(pulse), complex)
    roots = turn(m / size)
    for n in range(symbols):
        k = n * size // 2 + np.arange(len(pulse))
        values = (-1.0) ** (n * m) * 1j ** ((n + m) % 4) * a[n]
        s[k] += pulse * (roots[np.outer(k, m) % size] @ values)
    return s


def _real_symbol(outputs, n):
    return np.real((-1j) ** ((n + np.arange(len(outputs))) % 4) * outputs)


def _window(samples, first, length):
    padded = np.concatenate([np.zeros(length), samples, np.zeros(2 * length)])
    return padded[first + length : first + 2 * length]


def _matched_filter(window, pulse, size):
    phases = turn(-np.outer(np.arange(size), np.arange(len(pulse))) / size)
    return phases @ (pulse * window) / np.sum(pulse**2)


def polyphase_receiver(samples, pulse, size, responses):
    windows = (_window(samples, n * size // 2, len(pulse)) for n in range(len(responses)))
    outputs = (_matched_filter(window, pulse, size) for window in windows)
    return np.array([_real_symbol(y / responses[n], n) for n, y in enumerate(outputs)])


def _equalised_spectra(samples, pulse, size, responses):
    for n, response in enumerate(responses):
        lead = (len(response) - len(pulse)) // 2
        yield np.fft.fft(_window(samples, n * size // 2 - lead, len(response))) / response


def os_receiver_in_time(samples, pulse, size, responses):
    """Equalise each window by fast convolution, then apply the matched filter."""
    lead = (responses.shape[1] - len(pulse)) // 2
    spectra = _equalised_spectra(samples, pulse, size, responses)
    windows = (np.fft.ifft(x)[lead : lead + len(pulse)] for x in spectra)
    return np.array(
        [_real_symbol(_matched_filter(w, pulse, size), n) for n, w in enumerate(windows)]
    )


def os_receiver(samples, pulse, size, responses, delta):
    """Y(m) = 1/NM sum_l sum_p G_l(p) (-1)^((U-1)(qm-p)+l) X(U(qm-p)+l), for |p| <= delta."""
    length, total = len(pulse), responses.shape[1]
    overlap, upsampling = length // size, total // length
    k, m = np.arange(length), np.arange(size)
    symbols = []
    for n, x in enumerate(_equalised_spectra(samples, pulse, size, responses)):
        y = np.zeros(size, complex)
        for phase in range(upsampling):
            for p in range(-delta, delta + 1):
                tap = np.sum(pulse * turn(phase * (k - length / 2) / total - p * k / length))
                j = overlap * m - p
                sign = (-1.0) ** ((upsampling - 1) * j + phase)
                y += tap * sign * x[(upsampling * j + phase) % total]
        symbols.append(_real_symbol(y / (total * size), n))
    return np.array(symbols)
