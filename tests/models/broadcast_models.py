# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow models of the LDPC decoder and of SCASR, and gr-dtv's DVB-T2 transmitter."""

import coding_models
import numpy as np
from gnuradio import dtv
from locations import ROOT
from scipy import sparse, special

ATSC3_MODES = [
    (length, points, rate)
    for length, sizes in ((16200, 4), (64800, 6))
    for rate in range(2, 14)
    for points in (4, 16, 64, 256, 1024, 4096)[:sizes]
]


def parity_checks(standard, length, rate):
    """The matrix, layer after layer, as the table's own description and ldpc_code.h define it."""
    text = (ROOT / f"lib/fec/{standard}_ldpc.txt").read_text()
    section = text.split(f"[{length} {rate}]\n")[1].split("\n\n")[0]
    (groups, accumulated), *layers = (list(map(int, row.split())) for row in section.splitlines())
    i = np.arange(360)

    def parity(layer):
        natural = accumulated == len(layers)
        return 360 * groups + (i * accumulated + layer if natural else 360 * layer + i)

    entries = []
    for layer, row in enumerate(layers):
        checks = 360 * layer + i
        for group, shift in zip(row[::2], row[1::2], strict=True):
            entries.append((checks, 360 * group + (i + shift) % 360))
        entries.append((checks, parity(layer)))
        if layer == 0:
            entries.append((checks[1:], parity(accumulated - 1)[:-1]))
        elif layer < accumulated:
            entries.append((checks, parity(layer - 1)))
    rows, columns = np.concatenate(entries, axis=1)
    return sparse.csr_matrix((np.ones(len(rows), int), (rows, columns)))


def sum_product(checks, llr, iterations):
    """The a-posteriori LLRs of layered belief propagation by the tanh rule."""
    beliefs, messages = -np.asarray(llr, float), np.zeros(checks.nnz)
    rows = np.repeat(np.arange(checks.shape[0]), np.diff(checks.indptr))
    for _ in range(iterations):
        for first in range(0, checks.shape[0], 360):
            edges = slice(checks.indptr[first], checks.indptr[first + 360])
            bits, starts = checks.indices[edges], checks.indptr[first : first + 360] - edges.start
            told = np.tanh((beliefs[bits] - messages[edges]) / 2) + 1e-30
            others = np.multiply.reduceat(told, starts)[rows[edges] - first] / told
            sent = 2 * np.arctanh(np.clip(others, -1 + 1e-9, 1 - 1e-9))
            np.add.at(beliefs, bits, sent - messages[edges])
            messages[edges] = sent
    return -beliefs


def scasr(points, y, noise_var, gain, condense, sub_region):
    """LLRs, and the number of candidates in all the squares."""
    near = abs(points[:, None] - points) <= (0.05 if condense else -1)
    _, cluster_of = sparse.csgraph.connected_components(near)
    members = np.equal.outer(np.arange(cluster_of.max() + 1), cluster_of).astype(float)
    bits = coding_models.label_bits(len(points).bit_length() - 1)
    offsets = (y / gain)[:, None] - members @ points / members.sum(axis=1)
    offsets *= (abs(gain) / np.sqrt(noise_var))[:, None]
    sides = np.maximum(abs(offsets.real), abs(offsets.imag))
    inside = sides <= (np.maximum(np.sort(sides)[:, 1:2], 3.6) if sub_region else np.inf)
    metrics = np.where(inside, -(abs(offsets) ** 2), -np.inf)
    absent = np.where(inside, metrics, 0).min(axis=1, initial=-(3.6**2), keepdims=True)

    def total(counts):
        with np.errstate(divide="ignore"):
            sums = special.logsumexp(metrics[..., None] + np.log(counts), axis=1)
        return np.where(np.isfinite(sums), sums, absent)

    return total(members @ bits) - total(members @ (1 - bits)), inside.sum()


def delayed_llr(points, y, noise_var, gain, method="log-map", priors=None):
    """The real part of point k is in cell k, and its imaginary part in the next."""
    z, weights = (y / np.where(gain, gain, 1))[:, None], (abs(gain) ** 2 / noise_var)[:, None]
    metrics = -weights * (z.real - points.real) ** 2
    metrics -= np.roll(weights * (z.imag - points.imag) ** 2, -1, axis=0)
    bits = coding_models.label_bits(len(points).bit_length() - 1)
    priors = np.zeros((len(y), bits.shape[1])) if priors is None else priors
    return coding_models.marginals(metrics + priors @ bits.T, bits, method) - priors


def dvbt2_transmitter(length, points, rate, rotated):
    """gr-dtv's LDPC encoder, bit interleaver and modulator."""
    size = dtv.FECFRAME_NORMAL if length == 64800 else dtv.FECFRAME_SHORT
    code = getattr(dtv, "C" + rate.replace("/", "_"))
    qam = getattr(dtv, "MOD_QPSK" if points == 4 else f"MOD_{points}QAM")
    return (
        dtv.dvb_ldpc_bb(dtv.STANDARD_DVBT2, size, code, dtv.MOD_OTHER),
        dtv.dvbt2_interleaver_bb(size, code, qam),
        dtv.dvbt2_modulator_bc(size, qam, dtv.ROTATION_ON if rotated else dtv.ROTATION_OFF),
    )
