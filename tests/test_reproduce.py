# SPDX-License-Identifier: GPL-3.0-or-later
import math

import pytest
from gnuradio.postofdm.reproduce import Figure, experiments


@pytest.mark.parametrize("experiment", experiments(), ids=lambda experiment: experiment.name)
def test_quick_run_meets_its_figures(experiment):
    figures = list(experiment.run(True))
    assert figures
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
