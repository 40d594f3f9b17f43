# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow numpy models of the turbo codes, written from their equations."""

from itertools import product

import numpy as np


def step(register, u):
    """From (w[n-1], w[n-2], w[n-3]) and an input to the next register and the parity."""
    w = u ^ register[1] ^ register[2]
    return (w, *register[:2]), w ^ register[0] ^ register[2]


def parities(bits, register):
    out = []
    for u in bits:
        register, parity = step(register, int(u))
        out.append(parity)
    return out, register


def tail_biting(bits, permutation, data_mask, parity_mask):
    def around(inputs):
        runs = ((start, *parities(inputs, start)) for start in product((0, 1), repeat=3))
        return next(np.array(out) for start, out, end in runs if end == start)

    data, parity = (np.resize(mask, len(bits)) == 1 for mask in (data_mask, parity_mask))
    return np.r_[bits[data], around(bits)[parity], around(bits[permutation])[parity]]


def lte(bits, permutation, length, rv):
    streams, tail = [bits], []
    for inputs in (bits, bits[permutation]):
        out, register = parities(inputs, (0, 0, 0))
        streams.append(out)
        for _ in range(3):
            u = register[1] ^ register[2]
            register, parity = step(register, u)
            tail += [u, parity]
    d = np.hstack([streams, np.reshape(tail, (4, 3)).T]).astype(int)
    d = np.pad(d, [(0, 0), (-d.shape[1] % 32, 0)], constant_values=-1)
    columns = [int(f"{c:05b}"[::-1], 2) for c in range(32)]
    v = [x.reshape(-1, 32)[:, columns].T.ravel() for x in (d[0], d[1], np.roll(d[2], -1))]
    buffer = np.roll(
        np.r_[v[0], np.column_stack(v[1:]).ravel()], -(d.shape[1] // 32) * (24 * rv + 2)
    )
    return np.resize(buffer[buffer >= 0], length)


def _extrinsic(inputs, parity, merge):
    """On [step, frame]. The recursions go three times around the circle, and the middle counts."""
    registers = list(product((0, 1), repeat=3))
    branches = [(n, u, *step(r, u)) for n, r in enumerate(registers) for u in (0, 1)]
    start, u, end, p = map(
        np.array, zip(*[(n, u, registers.index(r), p) for n, u, r, p in branches], strict=True)
    )
    gamma = np.tile(u[:, None] * inputs[:, None] + p[:, None] * parity[:, None], (3, 1, 1))
    alpha, beta = np.zeros((2, len(gamma) + 1, 8, inputs.shape[1]))
    for n, weights in enumerate(gamma):
        arriving = (alpha[n][start] + weights)[np.argsort(end)]
        alpha[n + 1] = merge(arriving[::2], arriving[1::2])
        leaving = beta[-1 - n][end] + gamma[-1 - n]
        beta[-2 - n] = merge(leaving[::2], leaving[1::2])
    paths = (alpha[:-1, start] + gamma + beta[1:, end])[len(inputs) : 2 * len(inputs)]
    return merge.reduce(paths[:, u == 1], axis=1) - merge.reduce(paths[:, u == 0], axis=1) - inputs


def decode(llr, permutation, iterations, method):
    """Unpunctured tail-biting frames, as [frame, bit], in floating point and without windows."""
    merge, scale = (np.logaddexp, 1) if method == "log-map" else (np.maximum, 0.75)
    data, first, second = np.split(llr.T.astype(float), 3)
    heard = np.zeros_like(data)
    for _ in range(iterations):
        inputs = data.copy()
        inputs[permutation] += scale * _extrinsic((data + heard)[permutation], second, merge)
        extrinsic = _extrinsic(inputs, first, merge)
        heard = scale * extrinsic
    return (inputs + extrinsic > 0).T
