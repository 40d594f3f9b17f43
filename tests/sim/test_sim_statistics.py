# SPDX-License-Identifier: GPL-3.0-or-later
"""Intervals, stopping rules and closed forms."""

import math

import numpy as np
import pytest
from gnuradio.postofdm.sim.metrics import Metric
from gnuradio.postofdm.sim.stopping import Stopping
from gnuradio.postofdm.sim.tally import Sums, Tally
from gnuradio.postofdm.sim.theory import qam_ber
from scipy import special, stats


def estimate(form, counts, totals):
    tally = Tally()
    for count, total in np.broadcast(counts, totals):
        tally.add("x", count, total)
    return Metric("x", "X", form, "").estimate(tally["x"])


@pytest.mark.parametrize("lost", [0, 1, 30, 999, 1000])
def test_single_items_get_the_exact_binomial_interval(lost):
    found = estimate("error rate", np.arange(1000) < lost, 1)
    exact = stats.binomtest(lost, 1000).proportion_ci()
    assert (found.value, found.count, found.total) == (lost / 1000, lost, 1000)
    assert (found.low, found.high) == pytest.approx(exact, rel=1e-3)


def test_bits_that_fail_together_count_as_one():
    bursts = estimate("error rate", 500 * (np.arange(1000) < 30), 500)
    assert (bursts.low, bursts.high) == pytest.approx(
        stats.binomtest(30, 1000).proportion_ci(), rel=1e-3
    )
    assert estimate("error rate", np.zeros(1000), 500).high == pytest.approx(3.68e-3, rel=0.01)


@pytest.mark.parametrize(("ebn0_db", "fading"), [(6, False), (10, True), (25, True)])
def test_intervals_cover_the_truth_under_the_stopping_rule(ebn0_db, fading):
    """QPSK in draws of 2400 bits, modelled by binomial counts."""
    rng, bits, runs = np.random.default_rng(1), 2400, 1000
    truth, rule = qam_ber(4, ebn0_db, fading), Stopping(100, 100, 10_000)
    ends = np.array([chunk.stop for chunk in rule.chunks(1e4)])
    metric = Metric("x", "X", "error rate", "")
    covered = naive = 0
    for _ in range(runs):
        gains = rng.exponential(size=10_000) if fading else np.ones(200)
        counts = rng.binomial(bits, special.ndtr(-np.sqrt(2 * gains * 10 ** (ebn0_db / 10))))
        n = next(end for end in ends if rule.reached(end, np.count_nonzero(counts[:end])))
        errors, squares = counts[:n].sum(), (counts[:n] ** 2).sum()
        found = metric.estimate(Sums(n, 0, errors, n * bits, squares, errors * bits, n * bits**2))
        covered += found.low <= truth <= found.high
        naive += abs(found.value - truth) < 1.96 * math.sqrt(truth / found.total)
    assert 0.925 < covered / runs < 0.975
    assert (naive / runs < 0.5) == fading


def test_means_get_students_interval():
    values = np.random.default_rng(2).normal(-20, 3, 12)
    found = estimate("mean", values, 1)
    wanted = stats.t.interval(0.95, 11, values.mean(), stats.sem(values))
    assert (found.low, found.high) == pytest.approx(wanted)


def test_power_ratios_cover_the_truth():
    rng = np.random.default_rng(3)
    runs = [estimate("suppression", *rng.gamma(4, [[0.01], [1]], (2, 40))) for _ in range(400)]
    assert 0.92 < np.mean([run.low <= 20 <= run.high for run in runs]) < 0.98


def test_what_was_never_measured_is_not_a_number():
    assert math.isnan(estimate("mean", [], []).value)


def test_chunks_tile_the_budget_and_a_higher_one_cuts_alike():
    short, long = (list(Stopping(1, 1, most).chunks(2e4)) for most in (1234, 50_000))
    assert [index for chunk in short for index in chunk] == list(range(1234))
    assert short[:-1] == long[: len(short) - 1]
    assert all(len(chunk) <= max(25, chunk.start / 2) for chunk in long)


@pytest.mark.parametrize("ebn0_db", [0, 8, 14])
def test_closed_forms_agree_with_the_textbooks(ebn0_db):
    ratio = 10 ** (ebn0_db / 10)
    tails = special.ndtr(-np.array([1, 3, 5]) * math.sqrt(0.8 * ratio))
    assert qam_ber(4, ebn0_db) == pytest.approx(special.erfc(ratio**0.5) / 2, abs=1e-15)
    assert qam_ber(4, ebn0_db, True) == pytest.approx((1 - math.sqrt(ratio / (1 + ratio))) / 2)
    assert qam_ber(16, ebn0_db) == pytest.approx(tails @ [3, 2, -1] / 4)
