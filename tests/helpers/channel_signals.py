# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals and measures that the channel's tests share."""

import numpy as np


def white(count, seed=0):
    rng = np.random.default_rng(seed)
    return (rng.standard_normal(2 * count).view(complex) / np.sqrt(2)).astype(np.complex64)


def tones(times, seed=0):
    """A signal that fills 80% of the band and is known exactly between its samples."""
    frequencies = np.linspace(-0.4, 0.4, 21)
    return np.exp(2j * np.pi * np.multiply.outer(times, frequencies)) @ white(21, seed) / 21**0.5


def error_db(found, wanted):
    assert np.shape(found) == np.shape(wanted)
    return 10 * np.log10(np.sum(abs(found - wanted) ** 2) / np.sum(abs(wanted) ** 2) + 1e-30)


def in_pieces(apply, samples, seed=0):
    """Apply to pieces of 0 to 700 samples, most of them short."""
    sizes = np.random.default_rng(seed).choice([0, 1, 2, 7, 33, 256, 700], samples.shape[-1])
    cuts = np.cumsum(sizes)
    pieces = np.split(samples, cuts[cuts < samples.shape[-1]], axis=-1)
    return np.concatenate([apply(piece) for piece in pieces], axis=-1)
