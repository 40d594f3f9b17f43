# SPDX-License-Identifier: GPL-3.0-or-later
"""Hands out chunks and adds them up in their own order, so that timing changes no result."""

import os
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass

from ..inputs.text_files import user_path
from .chunks import Chunk, ChunkStore
from .measurements import PointResult
from .results import Results
from .scenario import Point, ScenarioSpec, load
from .tally import Tally
from .workers import Workers, open_workers


class ScenarioWarning(UserWarning):
    """A scenario will run, but hardly as its author meant."""


@dataclass(frozen=True)
class Progress:
    """`share` of the work is done, as far as one can tell. `finished` are new since last time."""

    share: float
    points_done: int
    points: int
    workers: int
    finished: Sequence[PointResult]


def run(
    scenario: ScenarioSpec,
    out: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    progress: Callable[[Progress], None] | None = None,
    warn: bool = True,
) -> Results:
    """Simulate a scenario: a TOML file, a dictionary of its keys, or what `load` returned.

    The folder `out` receives each finished chunk, and at the end the results and the report.
    Chunks that it holds already are not run again, unless `fresh`. The work goes to `workers`
    local processes, by default one for each core, or to the Dask `scheduler` at that address.
    What is probably a mistake in the settings becomes a ScenarioWarning, unless `warn` is false.
    """
    scenario = load(scenario)
    for text in scenario.warnings() if warn else ():
        warnings.warn(text, ScenarioWarning, stacklevel=2)
    started = time.monotonic()
    with open_workers(workers, scheduler) as pool:
        store = None if out is None else ChunkStore(user_path(out) / "chunks")
        sweep = _Sweep(scenario.points, store, fresh)
        while sweep.open_jobs:
            sweep.advance(pool)
            if progress:
                progress(sweep.progress(pool.count()))
    points = [sweep.results[index] for index in range(len(scenario.points))]
    results = Results(scenario, points, time.monotonic() - started, sweep.computed, sweep.resumed)
    if out is not None:
        results.save(out)
    return results


class _Job:
    """The chunks of one point. Those that arrive early wait, and any beyond the end are unused."""

    def __init__(self, point: Point) -> None:
        self.tally = Tally()
        self.places: list[int] = []
        self.outstanding = 0
        self._point = point
        self._lead = point.simulation.metrics()[0].key
        self._plan = point.stopping.chunks(point.simulation.cost())
        self._upcoming = next(self._plan, None)
        self._early: dict[int, Tally] = {}

    @property
    def done(self) -> bool:
        return self._point.stopping.reached(self.tally.trials, self.tally[self._lead].nonzero)

    @property
    def has_more(self) -> bool:
        return self._upcoming is not None

    @property
    def share(self) -> float:
        rule, trials = self._point.stopping, self.tally.trials
        by_errors = min(self.tally[self._lead].nonzero / rule.errors, trials / rule.min_trials)
        return max(trials / rule.max_trials, by_errors)

    def take(self) -> Chunk:
        trials, self._upcoming = self._upcoming, next(self._plan, None)
        assert trials is not None
        self.outstanding += 1
        return Chunk(self._point.simulation, self._point.seed, trials, self._point.digest)

    def accept(self, chunk: Chunk, tally: Tally) -> None:
        self._early[chunk.trials.start] = tally
        while self.tally.trials in self._early and not self.done:
            self.tally.merge(self._early.pop(self.tally.trials))
            self.outstanding -= 1


class _Sweep:
    def __init__(self, points: Sequence[Point], store: ChunkStore | None, fresh: bool) -> None:
        # Points that a swept key does not touch are the same job.
        jobs: dict[object, _Job] = {}
        for place, point in enumerate(points):
            jobs.setdefault((point.digest, point.stopping), _Job(point)).places.append(place)
        self.open_jobs = list(jobs.values())
        self.results: dict[int, PointResult] = {}
        self.computed = self.resumed = 0
        self._points, self._store, self._fresh = points, store, fresh
        self._running: dict[Future[Tally], tuple[_Job, Chunk]] = {}
        self._unreported: list[PointResult] = []

    def advance(self, pool: Workers) -> None:
        """Fill the workers, and take what they finish within a moment."""
        while job := self._next_job(pool.count()):
            chunk = job.take()
            if self._store and not self._fresh and (saved := self._store.load(chunk)):
                self.resumed += 1
                self._accept(job, chunk, saved)
                continue
            future = pool.submit(chunk)
            self._running[future] = job, chunk
            if future.done():
                break
        if not self.open_jobs:
            return
        for future in wait(self._running, 0.25, FIRST_COMPLETED).done:
            job, chunk = self._running.pop(future)
            tally = future.result()
            if self._store:
                self._store.save(chunk, tally)
            self.computed += 1
            self._accept(job, chunk, tally)

    def progress(self, workers: int) -> Progress:
        done = len(self.results) + sum(job.share * len(job.places) for job in self.open_jobs)
        finished, self._unreported = self._unreported, []
        count = len(self._points)
        return Progress(done / count, len(self.results), count, workers, finished)

    def _next_job(self, workers: int) -> _Job | None:
        """Chunks that are sure to count go first; others only keep a worker from idling."""
        if len(self._running) >= 2 * max(workers, 1):
            return None
        sure = next((job for job in self.open_jobs if job.outstanding == 0), None)
        if sure or len(self._running) >= workers:
            return sure
        unfinished = (job for job in self.open_jobs if job.has_more)
        return min(unfinished, key=lambda job: job.outstanding, default=None)

    def _accept(self, job: _Job, chunk: Chunk, tally: Tally) -> None:
        if job.done:
            return
        job.accept(chunk, tally)
        if job.done:
            self.open_jobs.remove(job)
            for place in job.places:
                self.results[place] = PointResult.from_tally(self._points[place], job.tally)
                self._unreported.append(self.results[place])
