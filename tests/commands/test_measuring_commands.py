# SPDX-License-Identifier: GPL-3.0-or-later
"""reproduce and bench, on entries whose verdicts are known."""

import time
from pathlib import Path

import numpy as np
from gnuradio.postofdm import bench, cli, kernel, reproduce


def test_reproduce_gives_each_verdict(run, capfd, monkeypatch):
    def close(quick):
        yield reproduce.Figure("SIR", 55, 54.5 if quick else 54.9, "dB", 1)
        yield reproduce.Figure("claim", 14, 22, "%", 1, required=False)

    entries = [
        reproduce.Experiment("sir-close", "near enough", close),
        reproduce.Experiment("sir-far", "", lambda _: [reproduce.Figure("SIR", 55, 40, "dB", 1)]),
        reproduce.Experiment("other", "", lambda _: [reproduce.Figure("SIR", 1, np.nan, "", 1)]),
    ]
    monkeypatch.setattr("gnuradio.postofdm.cli.reproduce.experiments", lambda: entries)
    (found,) = run("reproduce sir-close --quick")["experiments"]
    assert [(figure["ours"], figure["verdict"]) for figure in found["figures"]] == [
        (54.5, "met"),
        (22, "not reproduced"),
    ]
    assert run("reproduce sir", status=1)["error"] == "figures missed in: sir-far"
    assert run("reproduce", status=1)["experiments"][2]["figures"][0]["ours"] is None
    assert [entry["name"] for entry in run("reproduce --list")["experiments"]] == [
        entry.name for entry in entries
    ]
    assert cli.execute(["reproduce", "sir-close"]) == 0
    row = capfd.readouterr().out.splitlines()[2]
    assert " ".join(row.split()) == "SIR paper 55 54.9 dB ±1 met"


def test_reproduce_draws_the_curves_and_keeps_its_table_short(run, capfd, monkeypatch):
    chart = reproduce.Chart("SIR", "Delay", "dB")

    def claims(quick):
        for n in range(20):
            figure = reproduce.Figure(f"claim {n}", 10, n, "dB", 0, "at least", required=False)
            yield figure.on(chart, "short pulse", n)

    entries = [reproduce.Experiment("claims", "", claims)]
    monkeypatch.setattr("gnuradio.postofdm.cli.reproduce.experiments", lambda: entries)
    result = run("reproduce claims --out report")
    assert result["experiments"][0]["verdict"] == "not reproduced"
    assert "short pulse" in Path("report/plots/claims-sir.svg").read_text()
    assert "10 of the 20 published" in Path(result["files"]["report"]).read_text()
    assert cli.execute(["reproduce"]) == 0
    shown = capfd.readouterr().out
    assert "claim 9 " in shown and "claim 10 " not in shown


def test_bench_gives_each_verdict(run, capfd, monkeypatch):
    def workload(items):
        return lambda: bench.Workload(time.time, items)

    def absent():
        raise bench.Unavailable("install the baseline")

    entries = [
        bench.Benchmark("fast", "", "items", workload(1000), "one item", workload(1), 2),
        bench.Benchmark("slow", "", "items", workload(1), "many items", workload(1000), 2),
        bench.Benchmark("faint", "", "items", workload(1), "nothing", absent, 2),
    ]
    measure = bench.measure
    monkeypatch.setattr(bench, "benchmarks", lambda: entries)
    monkeypatch.setattr(bench, "measure", lambda entry: measure(entry, 0.002))
    result = run("bench", status=1)
    assert [entry["verdict"] for entry in result["benchmarks"]] == ["met", "missed", "unavailable"]
    assert result["simd_target"] == kernel.simd_target()
    assert [entry["name"] for entry in run("bench fa")["benchmarks"]] == ["fast", "faint"]
    assert run("bench slow --list")["benchmarks"] == [{"name": "slow", "description": ""}]
    run("bench faint", status=1)
    assert cli.execute(["bench"]) == 1
    assert " missed " in capfd.readouterr().out
