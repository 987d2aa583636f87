"""Trace one contour of one model at every return period."""

from stormline.artifacts.contours import contours_to_dataset
from stormline.artifacts.models import load_model
from stormline.execution.task import Task, run
from stormline.stages.contours import trace, trace_bins
from stormline.stages.record import load_record


def trace_contour(task: Task) -> None:
    model = load_model(task.one("model")) if task.has("model") else None
    lines = trace(task, model, load_record(task)) + trace_bins(task, model)
    task.save(contours_to_dataset(lines))


if __name__ == "__main__":
    run(trace_contour)
