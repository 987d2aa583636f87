"""A job of the study, done again for resampled records.

A resampling job has the target, options and inputs of the job that it repeats, and its own
settings under `shared["resampling"]`. Resample n is drawn from the seed, the dataset's name and n
alone, so it is the same record in every job, however the resamples are split.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from stormline import seeds
from stormline.artifacts.models import load_model
from stormline.artifacts.resamples import (
    Resamples,
    Scheme,
    load_resamples,
    pack_contours,
    pack_model,
    unpack_contours,
    unpack_model,
)
from stormline.contours.base import Contour
from stormline.errors import InputError, StormlineError
from stormline.execution.job import call
from stormline.execution.task import Task, labels
from stormline.hindcast.record import Record
from stormline.hindcast.resample import Blocks, blocks
from stormline.hindcast.storms import Storms, find_storms
from stormline.joint.base import JointModel
from stormline.longterm.base import Problem
from stormline.stages.contours import trace, trace_bins
from stormline.stages.problem import load_problem
from stormline.stages.record import load_record

FAILURES = (StormlineError, ArithmeticError, ValueError)
"""What a fit may raise on an unlucky record."""
BARE = {"calibrate": False, "details": False}
"""Offered to estimators, of which only the value is needed."""


@dataclass
class Resampler:
    """Draws records, and finds their storms afresh: a default threshold moves with the record."""

    record: Record
    seed: int
    dataset: str
    by: str | None = None
    threshold: float | None = None
    separation_hours: float | None = None

    @cached_property
    def storms(self) -> Storms:
        if self.record.storms is not None:
            return self.record.storms
        return find_storms(self.record.series, self.threshold, self.separation_hours)

    @cached_property
    def blocks(self) -> Blocks:
        return blocks(self.record.series, self.storms, self.by)

    @property
    def scheme(self) -> Scheme:
        return Scheme(self.blocks.unit, len(self.blocks.rows), self.record.series.years_observed)

    def __call__(self, number: int) -> Record:
        """Resample `number`; 0 is the record itself."""
        if number == 0:
            return self.record
        series = self.blocks.draw(seeds.generator(self.seed, "resample", self.dataset, number))
        if self.record.storms is None:
            return replace(self.record, series=series)
        storms = find_storms(series, self.threshold, self.storms.separation_hours)
        return replace(self.record, series=series, storms=storms)


def grouped(task: Task, role: str) -> dict[tuple[tuple[str, str], ...], Resamples[Any]]:
    """The resampled results among a task's inputs, by their names."""
    parts: dict[tuple[tuple[str, str], ...], list] = {}
    for artifact in task.every(role):
        parts.setdefault(tuple(labels(artifact).items()), []).append(artifact)
    return {names: load_resamples(artifacts) for names, artifacts in parts.items()}


class Chain:
    """What each resample gives a job in place of its inputs."""

    def __init__(self, task: Task) -> None:
        settings = task.job.shared["resampling"]
        self.task = replace(task, job=replace(task.job, rule=settings["rule"]))
        """With the random streams of the job that is repeated, so that only the record varies."""
        self.models = next(iter(grouped(task, "resampled_model").values()), None)
        self.lines = {
            dict(names)["contour"]: lines
            for names, lines in grouped(task, "resampled_contours").items()
        }
        self.resampler = None
        if record := load_record(self.task):
            names = (task.job.shared["seed"], task.job.labels["dataset"])
            self.resampler = Resampler(record, *names, settings["by"], **settings["storms"])

    @property
    def scheme(self) -> Scheme:
        sources = (self.resampler, self.models, *self.lines.values())
        return next((source.scheme for source in sources if source), Scheme())

    @staticmethod
    def _upstream(resamples: Resamples[Any], number: int) -> Any:
        if number in resamples.failures:
            raise StormlineError(resamples.failures[number])
        return resamples.results[number]

    def record(self, number: int) -> Record | None:
        return replace(self.resampler(number), rng=self.task.rng()) if self.resampler else None

    def model(self, number: int) -> JointModel | None:
        if self.models:
            return unpack_model(self._upstream(self.models, number))
        return load_model(self.task.one("model")) if self.task.has("model") else None

    def contours(self, number: int) -> dict[str, list[Contour]]:
        return {
            name: unpack_contours(self._upstream(lines, number))
            for name, lines in self.lines.items()
        }

    @cached_property
    def problem(self) -> Problem:
        return load_problem(self.task)


def _refit(chain: Chain, number: int) -> Any:
    return pack_model(chain.task.call(record=chain.record(number), timing=chain.task.timing))


def _retrace(chain: Chain, number: int) -> Any:
    task, model, record = chain.task, chain.model(number), chain.record(number)
    return pack_contours(trace(task, model, record) + trace_bins(task, model))


def _reestimate(chain: Chain, number: int) -> Any:
    problem = replace(
        chain.problem,
        model=chain.model(number),
        contours=chain.contours(number),
        record=chain.record(number),
        rng=chain.task.rng(),
    )
    options = {key: value for key, value in chain.task.options.items() if key not in BARE}
    estimates = call(chain.task.job.target, options, problem=problem, **BARE)
    return [(e.contour, e.stratum, e.return_period, e.value) for e in estimates]


STEPS: dict[str, Callable[[Chain, int], Any]] = {
    "model": _refit,
    "contour": _retrace,
    "estimate": _reestimate,
}


def resample(task: Task) -> Resamples[Any]:
    """The task's share of the resamples. One that fails is noted with its cause."""
    chain, settings = Chain(task), task.job.shared["resampling"]
    try:
        scheme = chain.scheme
    except InputError:  # the record cannot be resampled; each draw will say why
        scheme = Scheme()
    results, failures = {}, {}
    for number in range(*settings["numbers"]):
        try:
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                results[number] = STEPS[settings["step"]](chain, number)
        except FAILURES as error:
            failures[number] = str(error)
            print(f"resample {number} failed: {error}")
    return Resamples(scheme, results, failures)
