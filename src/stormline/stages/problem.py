"""A task's inputs as a long-term problem, and the cautions that its estimates deserve."""

from dataclasses import replace

import numpy as np

from stormline.artifacts.contours import load_contours
from stormline.artifacts.models import load_model, load_response
from stormline.execution.task import Task, labels
from stormline.longterm.base import Estimate, Problem
from stormline.stages.record import load_record


def load_problem(task: Task) -> Problem:
    return Problem(
        model=load_model(task.one("model")) if task.has("model") else None,
        response=load_response(task.one("response")),
        return_periods=task.return_periods,
        timing=task.timing,
        rng=task.rng(),
        contours={labels(c)["contour"]: load_contours(c) for c in task.every("contours")},
        record=load_record(task),
    )


def with_cautions(problem: Problem, estimate: Estimate) -> Estimate:
    """Add what the response model has to say about the governing sea state."""
    if not estimate.state:
        return estimate
    state = {name: np.array([value]) for name, value in estimate.state.items()}
    return replace(estimate, warnings=(*estimate.warnings, *problem.response.cautions(state)))
