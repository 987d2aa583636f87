"""A task's contours: at every return period, for the whole climate and for each covariate bin."""

from dataclasses import replace

import numpy as np

from stormline.contours.base import Contour
from stormline.errors import StormlineError
from stormline.execution.task import Task
from stormline.hindcast.record import Record
from stormline.joint.base import JointModel


def trace(task: Task, model: JointModel | None, record: Record | None) -> list[Contour]:
    """The contours of the whole climate."""
    return [task.call(model=model, record=record, return_period=t) for t in task.return_periods]


def trace_bins(task: Task, model: JointModel | None) -> list[Contour]:
    """The contours of each bin. One that cannot be traced has no points, and says why."""
    lines = []
    for stratum, part in model.strata.items() if model else ():
        for period in task.return_periods:
            try:
                line = task.call(model=part, return_period=period)
            except StormlineError as error:
                nothing = np.empty((0, len(part.names)))
                line = Contour(part.names, nothing, period, warnings=(f"no contour: {error}",))
            lines.append(replace(line, stratum=stratum))
    return lines
