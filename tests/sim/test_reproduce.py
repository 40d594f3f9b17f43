# SPDX-License-Identifier: GPL-3.0-or-later
import math

import pytest
from gnuradio.postofdm.report import Plot
from gnuradio.postofdm.reproduce import Figure, experiments, page
from gnuradio.postofdm.reproduce.thresholds import needed_db


@pytest.mark.parametrize("experiment", experiments(), ids=lambda experiment: experiment.name)
def test_quick_run_meets_its_figures(experiment):
    figures = list(experiment.run(True))
    assert any(figure.required for figure in figures)
    assert any(isinstance(block, Plot) for block in page.sections(experiment, figures)[0].blocks)
    assert [figure for figure in figures if figure.required and not figure.met] == []


@pytest.mark.parametrize(
    ("rule", "verdicts"),
    [
        ("within", [False, True, True, False, False]),
        ("at least", [False, True, True, True, False]),
        ("at most", [True, True, True, False, False]),
    ],
)
def test_verdict_follows_the_rule(rule, verdicts):
    values = [8.9, 9, 11, 11.1, math.nan]
    assert [Figure("SIR", 10, ours, "dB", 1, rule).met for ours in values] == verdicts


@pytest.mark.parametrize("guess_db", [2, 7.3, 12])
def test_a_threshold_is_found_from_either_side(guess_db):
    assert needed_db(lambda db: 10 ** (-db / 2), 2e-4, guess_db, 0.5) == pytest.approx(7.39794)
    assert needed_db(lambda db: 0.1, 2e-4, guess_db, 0.5) == math.inf
