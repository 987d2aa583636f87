"""Fit one joint model to one dataset, and check it against that."""

from dataclasses import replace

from stormline.artifacts.models import model_to_dataset
from stormline.execution.task import Task, run
from stormline.joint.checks import misfits
from stormline.stages.record import load_record


def fit_model(task: Task) -> None:
    record = load_record(task)
    model = task.call(record=record, timing=task.timing)
    if record:
        model = replace(model, warnings=(*model.warnings, *misfits(model, record)))
    task.save(model_to_dataset(model))


if __name__ == "__main__":
    run(fit_model)
