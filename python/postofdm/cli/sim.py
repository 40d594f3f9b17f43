# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulate the profiles of a scenario over its channel and sweep, and write a report with plots,
CSV and JSON. Finished work is saved as it comes, so running the same command again resumes."""

import textwrap
import tomllib
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from .. import sim
from ..files.streams import refuse_overwriting
from ..inputs.errors import InputError
from ..inputs.text_files import files_read
from ..report.text import printable
from ..sim import results as names
from ..sim import summary
from ..sim.labels import phrase
from ..system import installation
from .terminal import Outcome, Status, Terminal, counted


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenario",
        metavar="SCENARIO",
        nargs="?",
        type=Path,
        help="a TOML file, or an example's name",
    )
    parser.add_argument("--list", action="store_true", help="list the examples and run none")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="the folder for the results (default: the scenario's name, then -results)",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=int, metavar="N", help="local processes (default: one for each core)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on a Dask cluster, such as tcp://host:8786"
    )
    parser.add_argument("--fresh", action="store_true", help="ignore the work saved in DIR")


def run(args: Namespace, terminal: Terminal) -> Outcome:
    if args.list:
        return _list_examples(terminal)
    if args.scenario is None:
        raise InputError("SCENARIO is required: a file, or an example that 'sim --list' names")
    with files_read() as inputs:
        scenario = sim.load(args.scenario)
    out = args.out or Path(f"{args.scenario.stem}-results")
    files = {"report": out / names.REPORT, "csv": out / names.CSV, "json": out / names.JSON}
    refuse_overwriting(inputs, map(str, files.values()))
    terminal.warn(*scenario.warnings())
    try:
        results = _simulate(scenario, out, args, terminal)
    except KeyboardInterrupt:
        problem = f"interrupted; finished chunks are kept in {out}, and running again resumes"
        return Outcome({"interrupted": True}, Status.FELL_SHORT, problem)

    _show(results, terminal)
    resumed = f", and {results.chunks_resumed:,} found saved" if results.chunks_resumed else ""
    done = counted(results.chunks_computed, "chunk")
    terminal.show(f"{done} run in {results.seconds:.1f} s{resumed}. Report: {files['report']}")
    return Outcome(
        {
            "name": scenario.name,
            "files": {key: str(path) for key, path in files.items()},
            "seconds": results.seconds,
            "chunks_computed": results.chunks_computed,
            "chunks_resumed": results.chunks_resumed,
            "definitions": results.definitions,
            "points": [result.to_dict() for result in results.points],
            "gains": [asdict(gain) for gain in results.gains()],
        }
    )


def _list_examples(terminal: Terminal) -> Outcome:
    listed = []
    for name, path in installation.scenarios().items():
        keys = tomllib.loads(path.read_text(encoding="utf-8"))
        texts = {"title": keys["name"], "description": keys["description"]}
        listed.append({"name": name, **texts, "file": str(path)})
    terminal.show_table(["scenario", "subject"], ([each["name"], each["title"]] for each in listed))
    terminal.show(f"\nTo change one, copy it from {installation.example_folder() / 'scenarios'}.")
    return Outcome({"scenarios": listed})


def _simulate(
    scenario: sim.Scenario, out: Path, args: Namespace, terminal: Terminal
) -> sim.Results:
    reported, idle = 0, False
    with terminal.bar("sim") as bar:

        def watch(progress: sim.Progress) -> None:
            nonlocal reported, idle
            for result in progress.finished:
                reported += 1
                terminal.say(printable(f"[{reported}/{progress.points}] {_line(result)}"))
            if progress.workers == 0 and not idle:
                terminal.say("waiting: the scheduler has no workers")
            idle = progress.workers == 0
            bar(round(1000 * progress.share), 1000, counted(progress.workers, "worker"))

        return sim.run(
            scenario,
            out,
            workers=args.workers,
            scheduler=args.scheduler,
            fresh=args.fresh,
            progress=watch,
            warn=False,
        )


def _line(result: sim.PointResult) -> str:
    simulation = result.point.simulation
    lead = simulation.metrics()[0]
    figure = f"{lead.heading} {lead.text(result[lead.key].value)}"
    return f"{phrase(result.values)}: {figure} in {counted(result.trials, simulation.trial)}"


def _show(results: sim.Results, terminal: Terminal) -> None:
    """Only the leading metric has room for its interval here."""
    table = summary.points_table(results)
    lead = len(results.points[0].values)
    rows = []
    for row in table.rows:
        figures = [cell.partition("\n") for cell in row[lead:]]
        rows.append([*row[:lead], figures[0][0], figures[0][2], *(f[0] for f in figures[1:])])
    headings = [*table.headings[: lead + 1], ">95% interval", *table.headings[lead + 1 :]]
    terminal.show_table(headings, ([*map(printable, row)] for row in rows))
    for more in filter(
        None, [summary.transmitters_table(results), summary.level_gains_table(results)]
    ):
        terminal.show("")
        cells = ([printable(cell.partition("\n")[0]) for cell in row] for row in more.rows)
        terminal.show_table([*map(printable, more.headings)], cells)
    terminal.show("")
    if "Noise" in results.definitions:
        terminal.show(textwrap.fill(results.definitions["Noise"], 100))
