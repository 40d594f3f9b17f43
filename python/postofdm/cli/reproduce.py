# SPDX-License-Identifier: GPL-3.0-or-later
"""Run experiments that set our figures beside the papers', each with a tolerance and a verdict."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..files.atomic import make_folder, write_file
from ..files.documents import without_nan
from ..report import Page
from ..reproduce import Experiment, Figure, experiments, page, verdict
from ..system.version import __version__
from .selection import listing, select
from .terminal import Outcome, Status, Terminal

_FORMAT_VERSION = 1
_MOST_ROWS = 12


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        nargs="?",
        help="one experiment, or the start of several experiments' names (default: all)",
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="write a report with the curves into this folder"
    )
    parser.add_argument("--quick", action="store_true", help="fewer points and shorter runs")
    parser.add_argument(
        "--all-figures",
        action="store_true",
        help=f"print every row (default: beyond {_MOST_ROWS}, only those that are not met)",
    )
    parser.add_argument("--list", action="store_true", help="list the experiments and run none")


def run(args: Namespace, terminal: Terminal) -> Outcome:
    chosen = select({entry.name: entry for entry in experiments()}, args.name, "experiment")
    if args.list:
        return listing(terminal, chosen, "experiment")
    if args.out:
        make_folder(args.out)
    measured = [(experiment, _run(experiment, args, terminal)) for experiment in chosen]
    results = [_result(*entry) for entry in measured]
    fields: dict[str, Any] = {"quick": args.quick, "experiments": results}
    if args.out:
        fields["files"] = _save(args.out, measured, fields)
        terminal.show(f"Report: {fields['files']['report']}")
    if missed := [result["name"] for result in results if result["verdict"] == "missed"]:
        return Outcome(fields, Status.FELL_SHORT, f"figures missed in: {', '.join(missed)}")
    return Outcome(fields)


def _run(experiment: Experiment, args: Namespace, terminal: Terminal) -> list[Figure]:
    figures = []
    with terminal.bar(experiment.name) as bar:
        for figure in experiment.run(args.quick):
            figures.append(figure)
            bar(len(figures), None, figure.label)
    terminal.show(f"{experiment.name}: {experiment.description}")
    every = args.all_figures or len(figures) <= _MOST_ROWS
    if shown := [figure for figure in figures if every or not figure.met]:
        terminal.show_table(page.HEADINGS, map(page.row, shown))
    terminal.show(f"{page.tally(figures)}\n")
    return figures


def _result(experiment: Experiment, figures: list[Figure]) -> dict[str, Any]:
    return {
        "name": experiment.name,
        "description": experiment.description,
        "verdict": verdict(figures),
        "figures": [asdict(figure) | {"verdict": figure.verdict} for figure in figures],
    }


def _save(
    folder: Path, measured: list[tuple[Experiment, list[Figure]]], fields: dict[str, Any]
) -> dict[str, str]:
    report, data = folder / "report.html", folder / "figures.json"
    sections = [section for entry in measured for section in page.sections(*entry)]
    introduction = "A quick run, with few points and trials." if fields["quick"] else ""
    footer = f"Made by gr-postofdm {__version__}."
    Page("Against the papers", introduction, sections, footer).save(report, folder / "plots")
    document = without_nan({"format": _FORMAT_VERSION, "version": __version__, **fields})
    write_file(data, json.dumps(document, indent=1) + "\n")
    return {"report": str(report), "json": str(data)}
