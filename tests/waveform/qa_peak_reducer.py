# SPDX-License-Identifier: GPL-3.0-or-later
"""peak_reducer in flowgraphs."""

import numpy as np
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import kernel
from gnuradio.postofdm.inputs import carriers
from link_helpers import bursts, payloads
from peak_models import band_noise, level_db, papr_db
from stream_runs import new_tag, output

CARRIERS = carriers.parse(300, 512)


@pytest.mark.parametrize("text", ["-150..-1, 1..150", "-200..-180, 40..60"])
def test_a_stream_keeps_the_limit_and_its_spectrum_however_it_is_cut(text):
    used = carriers.parse(text, 512)
    signal = np.pad(37 * band_noise(used, 512, 100_000), 2000)
    whole, cut = (
        output(postofdm.peak_reducer(6, 512, text), signal, "c", chunk) for chunk in (10**6, 333)
    )
    assert np.array_equal(whole, cut) and len(whole) == len(signal)
    # The mean is a local one, which in a narrow band strays further.
    assert 5.9 < papr_db(whole[2000:-2000]) < (6.4 if len(used) == 300 else 6.7)
    change = abs(np.fft.fft(whole - signal)) ** 2
    near = np.add.outer(used, [-1, 0, 1])
    outside = ~np.isin(np.rint(np.fft.fftfreq(len(change), 1 / 512)), near)
    assert change[outside].sum() < 1e-8 * change.sum()


def test_a_pause_does_not_lower_the_limit():
    part = band_noise(CARRIERS, 512, 3000)
    signal = np.concatenate([np.zeros(20_000), part, np.zeros(30_000)]).astype(np.complex64)
    reduced = output(postofdm.peak_reducer(6, 512, 300), signal, "c")
    assert level_db(reduced - signal) < level_db(signal) - 20


def test_tagged_bursts_are_reduced_each_by_itself():
    sent = bursts("fbmc", payloads(np.random.default_rng(1), [500, 30]))
    sent = [np.trim_zeros(sent[0]), 5 * np.trim_zeros(sent[1])]
    tags = [new_tag(at, "burst_len", len(b)) for at, b in zip([0, len(sent[0])], sent, strict=True)]
    block = postofdm.peak_reducer(9, 512, 300)
    block.set_max_papr_db(5)
    expected = np.concatenate([kernel.peak_reducer(5, 512, CARRIERS).reduce(b) for b in sent])
    found = output(block, np.concatenate(sent), "c", 1000, tags=tags)
    assert level_db(found - expected + 1e-9) < level_db(expected) - 50
