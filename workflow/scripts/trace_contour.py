"""Trace one contour of one model at every return period."""

from stormline.artifacts.contours import contours_to_dataset
from stormline.artifacts.models import load_model
from stormline.execution.task import Task, run
from stormline.stages.record import load_record


def trace_contour(task: Task) -> None:
    model = load_model(task.one("model")) if task.has("model") else None
    record = load_record(task)
    lines = [task.call(model=model, record=record, return_period=t) for t in task.return_periods]
    task.save(contours_to_dataset(lines))


if __name__ == "__main__":
    run(trace_contour)
