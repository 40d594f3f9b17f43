# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow models of FTN-OQAM and its code, written from docs/ftn.md."""

import numpy as np
from coding_models import label_bits, marginals
from gnuradio.postofdm import pulses


def half_sample_pulse(size):
    """A sine pulse, symmetric about (length - 1) / 2."""
    return np.sin(np.pi * (np.arange(size) + 0.5) / size)


def lopsided_pulse(size):
    return pulses.phydyas(size)[3:] * np.linspace(1, 1.3, 4 * size - 3)


def basis(pulse, size, tau, symbols):
    """The pulse of each real symbol, [symbols * size, samples], with carriers in FFT order."""
    hop = int(tau * size / 2)
    centre = np.round(2 * np.average(np.arange(len(pulse)), weights=pulse**2)) / 2
    centre -= size / 2 * np.round(centre / (size / 2))
    k = np.arange((symbols - 1) * hop + len(pulse))
    m = np.fft.fftfreq(size, 1 / size)[:, None]
    return np.concatenate(
        [
            np.pad(pulse, (n * hop, (symbols - 1 - n) * hop))
            * np.exp(1j * np.pi * (n * m + (n + m) / 2 + 2 * m * (k - centre) / size))
            for n in range(symbols)
        ]
    )


def gram(pulse, size, tau, symbols):
    pulses_ = basis(pulse, size, tau, symbols)
    return (pulses_.conj() @ pulses_.T).real / np.sum(pulse**2)


def places(size, symbols):
    """Each symbol's n and m, and how far each other one is from it in symbols and in carriers."""
    n, m = np.divmod(np.arange(symbols * size), size)
    return n, m, n - n[:, None], (m - m[:, None] + size // 2) % size - size // 2


def precoder(interference, size, pattern, alpha, beta):
    n, m, q, p = places(size, len(interference) // size)
    chosen = ((n % 4 < 2) | ("t" not in pattern)) & ((m % 2 == 0) | ("f" not in pattern))
    shares = alpha * ("t" in pattern) * ((p == 0) & (q != 0)) + beta * ("f" in pattern) * (
        abs(p) == 1
    )
    return np.eye(len(n)) - chosen[:, None] * shares * (abs(q) <= 2) * interference


def rsc_encode(bits, generators):
    fractions = [part.split("/") for part in generators.split(",")[1:]]
    width = int(fractions[0][1], 8).bit_length()
    feedback, *forward = (
        label_bits(width)[int(text, 8)] for text in (fractions[0][1], *(f[0] for f in fractions))
    )
    register, coded = np.zeros(width, int), []
    for step in range(len(bits) + width - 1):
        register = np.roll(register, 1)
        fed_back = feedback[1:] @ register[1:] % 2
        bit = bits[step] if step < len(bits) else fed_back
        register[0] = bit ^ fed_back
        coded += [bit, *(taps @ register % 2 for taps in forward)]
    return np.array(coded)


def brute_force_posterior(llr, length, generators, method):
    codewords = np.array([rsc_encode(bits, generators) for bits in label_bits(length)])
    return marginals(codewords @ llr, codewords, method)


def four_state_posterior(llr):
    """The forward-backward algorithm for (1,5/7) over the whole block."""
    newest, last, oldest = label_bits(3).T
    outputs = np.stack([newest ^ last ^ oldest, newest ^ oldest], 1)
    weights = np.reshape(llr, (-1, 2)) @ outputs.T
    start, end = np.arange(8) % 4, np.arange(8) // 2
    forward, backward = ([np.array([0, -1e9, -1e9, -1e9])] for _ in range(2))
    for ahead, behind in zip(weights, weights[::-1], strict=True):
        forward.append(np.logaddexp(*(forward[-1][start] + ahead).reshape(4, 2).T))
        backward.append(np.logaddexp(*(backward[-1][end] + behind).reshape(2, 4)))
    paths = np.array(forward)[:-1, start] + weights + np.array(backward)[-2::-1, end]
    return marginals(paths, outputs).ravel()


def twister_shuffle(items, numbers):
    for left in range(len(items), 1, -1):
        other = int(numbers.randint(2**32, dtype=np.uint32)) * left >> 32
        items[left - 1], items[other] = items[other], items[left - 1]
    return items


def rails(coded, outputs, count, width):
    """The labels of `count` real symbols of `width` bits, for one group and no refinement."""
    steps, chosen, turn = len(coded) // outputs, [], 0
    while len(chosen) < count * width:
        taken = min(steps, count * width - len(chosen))
        chosen += [coded[k * steps // taken * outputs + turn % outputs] for k in range(taken)]
        turn += 1
    bits = np.zeros(count * width, int)
    bits[twister_shuffle(list(range(count * width)), np.random.RandomState(5489))] = chosen
    return 2 ** np.arange(width)[::-1] @ bits.reshape(width, count)
