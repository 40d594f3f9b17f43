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


def osb_receiver_in_time(block, pulse, size, equalisers):
    """Equalise the padded block by fast convolution for each symbol, then filter that symbol."""
    spectrum = np.fft.fft(block, equalisers.shape[1])
    return _filtered_in_time(spectrum * equalisers, pulse, size)


def _filtered_in_time(spectra, pulse, size):
    windows = (np.fft.ifft(x)[n * size // 2 :][: len(pulse)] for n, x in enumerate(spectra))
    return np.array(
        [_real_symbol(_matched_filter(w, pulse, size), n) for n, w in enumerate(windows)]
    )


def osb_receiver(block, pulse, size, equalisers, delta):
    """As os_receiver, on X_l(j) = (CR)(Uj + l) exp(2 pi i (jn/2q + l(n + q)/2qU))."""
    length, total = len(pulse), equalisers.shape[1]
    q, upsampling = length // size, total // length
    k, m = np.arange(length), np.arange(size)
    symbols = []
    for n, x in enumerate(np.fft.fft(block, total) * equalisers):
        y = np.zeros(size, complex)
        for phase in range(upsampling):
            for p in range(-delta, delta + 1):
                tap = np.sum(pulse * turn(phase * (k - length / 2) / total - p * k / length))
                j = q * m - p
                ramp = turn(j * n / (2 * q) + phase * (n + q) / (2 * q * upsampling))
                y += tap * ramp * x[(upsampling * j + phase) % total]
        symbols.append(_real_symbol(y / (total * size), n))
    return np.array(symbols)


def alamouti_frame(a, pulse):
    """Symbol -n carries d1 and d2, and symbol +n carries -conj(d2) and conj(d1), as plain IFFTs."""
    symbols, size = len(a) // 2, a.shape[1]
    length = len(pulse) + (symbols - 1) * size // 2
    frame = np.zeros((2, 2 * length + len(pulse)), complex)
    m = np.arange(size)
    carriers = turn(np.outer(np.arange(len(pulse)), m) / size)
    for n in range(symbols):
        d1, d2 = 1j ** ((n + m) % 4) * a[2 * n : 2 * n + 2]
        early = n * size // 2
        late = frame.shape[1] - len(pulse) - early
        for start, pair in ((early, (d1, d2)), (late, (-d2.conj(), d1.conj()))):
            frame[:, start : start + len(pulse)] += [pulse * (carriers @ d) for d in pair]
    return frame


def alamouti_receiver(frame, pulse, size, symbols, response_at):
    """The pseudo-inverse for each bin and symbol. `response_at(time)` is [rx, 2, bins]."""
    length, bins = (frame.shape[1] - len(pulse)) // 2, response_at(0).shape[-1]
    first = np.fft.fft(frame[:, :length], bins)
    second = np.fft.fft(np.pad(frame[:, -length:], ((0, 0), (bins - length, 0))))
    received = np.concatenate([first, second.conj()]).T[:, :, None]
    spectra = []
    for n in range(symbols):
        time = (n * size + len(pulse)) / 2
        early, late = response_at(time), response_at(frame.shape[1] - time).conj()
        matrix = np.concatenate([early, np.stack([late[:, 1], -late[:, 0]], axis=1)])
        spectra.append((np.linalg.pinv(matrix.transpose(2, 0, 1)) @ received)[:, :, 0].T)
    streams = [_filtered_in_time(np.array(spectra)[:, s], pulse, size) for s in range(2)]
    return np.stack(streams, axis=1).reshape(2 * symbols, size)
