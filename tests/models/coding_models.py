# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow models of the mapping and coding chain, written from docs/modulation-and-coding.md."""

import numpy as np
from scipy.special import softmax

BITS_PER_CELL = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
PUNCTURING = {"1/2": [1, 1], "2/3": [1, 1, 1, 0], "3/4": [1, 1, 1, 0, 0, 1]}


def random_bits(count, seed=0):
    return np.random.default_rng(seed).integers(0, 2, count, dtype=np.uint8)


def noise(count, variance, seed=0):
    return np.random.default_rng(seed).normal(0, np.sqrt(variance / 2), (count, 2)) @ [1, 1j]


def label_bits(width):
    """The bits of every label, most significant first."""
    return np.arange(2**width)[:, None] >> np.arange(width)[::-1] & 1


def gray_levels(width):
    """Unit-power PAM by label."""
    level = np.bitwise_xor.accumulate(label_bits(width), axis=1) @ 2 ** np.arange(width)[::-1]
    return (2 * level + 1 - 2**width) / np.sqrt((4**width - 1) / 3)


def points(name):
    if name == "bpsk":
        return gray_levels(1) + 0j
    levels = gray_levels(BITS_PER_CELL[name] // 2)
    return np.add.outer(levels, 1j * levels).ravel() / np.sqrt(2)


def marginals(metrics, bits, method="log-map"):
    """LLRs from the log-probabilities (last axis) of the words that are the rows of `bits`."""
    total = np.logaddexp.reduce if method == "log-map" else np.maximum.reduce
    one, zero = (
        np.stack([total(metrics[..., bit == value], -1, initial=-np.inf) for bit in bits.T], -1)
        for value in (1, 0)
    )
    return one - zero


def llr(alphabet, y, noise_var, gain=1, method="log-map", priors=None):
    """Extrinsic LLRs [cells, m]."""
    y, noise_var, gain = (np.asarray(v, complex)[..., None] for v in (y, noise_var, gain))
    bits = label_bits(len(alphabet).bit_length() - 1)
    metrics = -(np.abs(y - gain * alphabet) ** 2) / noise_var.real
    if priors is None:
        return marginals(metrics, bits, method)
    return marginals(metrics + priors @ bits.T, bits, method) - priors


def soft_cells(alphabet, llr):
    """The mean and the variance of each cell."""
    chances = softmax(llr @ label_bits(llr.shape[1]).T, axis=1)
    means = chances @ alphabet
    return means, np.sum(chances * np.abs(alphabet - means[:, None]) ** 2, axis=1)


def convolve(bits, rate):
    taps = ([1, 0, 1, 1, 0, 1, 1], [1, 1, 1, 1, 0, 0, 1])
    outputs = np.stack([np.convolve(bits, row) % 2 for row in taps], 1).ravel()
    return outputs[np.resize(PUNCTURING[rate], outputs.size) == 1]


def interleaver_places(cells, width):
    """The place of each coded bit among the label bits."""
    rows = -(-cells // 101)
    visited = [
        101 * row + (42 * sweep + 40 * row) % 101 - (101 * rows - cells)
        for sweep in range(101)
        for row in range(rows)[:: 1 - 2 * (sweep % 2)]
    ]
    taken = [cell for cell in visited if cell >= 0]
    return np.array(
        [cell * width + (k + p) % width for p in range(width) for k, cell in enumerate(taken)]
    )


def scrambling(count, seed=0x6487ED):
    sequence = [int(digit) for digit in f"{seed:023b}"]
    while len(sequence) < count:
        sequence.append(sequence[-18] ^ sequence[-23])
    return np.array(sequence[:count])


def bicm_cells(data, name, rate):
    width = BITS_PER_CELL[name]
    coded = convolve(np.unpackbits(np.frombuffer(data, np.uint8)), rate)
    count = -(-coded.size // width)
    bits = np.zeros(count * width, int)
    bits[interleaver_places(count, width)[: coded.size]] = coded
    labels = (bits ^ scrambling(bits.size)).reshape(-1, width) @ 2 ** np.arange(width)[::-1]
    return points(name)[labels] * (1j ** (np.arange(count) % 2) if width == 1 else 1)
