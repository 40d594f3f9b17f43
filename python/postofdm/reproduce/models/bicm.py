# SPDX-License-Identifier: GPL-3.0-or-later
"""The (1,5/7) code on Gray QAM and white noise, with no packing: BCJR, and iterative demapping."""

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
_STEPS = 1022
# By branch 2 * state + input, where the state is 2 w[n-1] + w[n-2].
_STATE, _INPUT = np.divmod(np.arange(8), 2)
_FED = _INPUT ^ (_STATE >> 1) ^ (_STATE & 1)
_NEXT, _PARITY = 2 * _FED + (_STATE >> 1), _FED ^ (_STATE & 1)
_OUTPUTS = np.array([_INPUT, _PARITY], float)


def _encode(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """[step, frame] to [step, output, frame], with two more steps that end in state 0."""
    state, steps = np.zeros(bits.shape[1], int), []
    for n in range(len(bits) + 2):
        branch = 2 * state + (bits[n] if n < len(bits) else (state >> 1) ^ (state & 1))
        steps.append([_INPUT[branch], _PARITY[branch]])
        state = _NEXT[branch]
    return np.array(steps)


def _log_ratio(chances: Values, is_one: Values) -> Values:
    """Of `chances` [..., case, frame], for each row of `is_one` [bit, case]."""
    return np.asarray(np.log((is_one @ chances + 1e-300) / ((1 - is_one) @ chances + 1e-300)))


def _posterior(llr: Values) -> Values:
    weights = np.exp(_OUTPUTS.T @ llr)
    start = np.zeros((4, llr.shape[2]))
    start[0] = 1
    into, out_of = np.eye(4)[:, _NEXT], np.eye(4)[:, _STATE]
    chances, forward, backward = np.empty_like(weights), start, start
    for n, weight in enumerate(weights):
        chances[n] = forward[_STATE] * weight
        forward = into @ chances[n]
        forward /= forward.sum(axis=0)
    for n in reversed(range(len(weights))):
        chances[n] *= backward[_NEXT]
        backward = out_of @ (weights[n] * backward[_NEXT])
        backward /= backward.sum(axis=0)
    return _log_ratio(chances, _OUTPUTS)


def error_rate(bits_per_cell: int, ebn0_db: float, frames: int) -> float:
    """The BER on frames of 1022 bits, once demapping again no longer helps."""
    rng, width = np.random.default_rng(1), bits_per_cell // 2
    data = rng.integers(2, size=(_STEPS, frames))
    coded = _encode(data).reshape(-1, frames)
    # Bits that fill the last real symbol are sent twice, and their copies ignored.
    order = rng.permutation(len(coded) + -len(coded) % width)
    gray = np.arange(2**width) ^ (np.arange(2**width) >> 1)
    labels = (gray >> np.arange(width)[:, None] & 1).astype(float)
    levels = np.arange(1 - 2**width, 2**width, 2.0)
    chosen = 2 ** np.arange(width) @ coded[order % len(coded)].reshape(-1, width, frames)
    noise_var = np.mean(levels**2) / (width / 2) / 10 ** (ebn0_db / 10)
    heard = levels[np.argsort(gray)][chosen] + rng.normal(0, np.sqrt(noise_var / 2), chosen.shape)
    closeness = np.exp(-((heard[:, None] - levels[:, None]) ** 2) / noise_var)
    priors = np.zeros((len(heard), width, frames))
    for _ in range(1 if width == 1 else 2):
        demapped = _log_ratio(closeness * np.exp(labels.T @ priors), labels) - priors
        llr = demapped.reshape(-1, frames)[np.argsort(order)[: len(coded)]].clip(-30, 30)
        posterior = _posterior(llr.reshape(-1, 2, frames))
        extrinsic = (posterior.reshape(-1, frames) - llr).clip(-30, 30)
        priors = extrinsic[order % len(coded)].reshape(priors.shape)
    return float(np.mean((posterior[:_STEPS, 0] > 0) != data))
