"""Fit one joint model to one dataset."""

from stormline.artifacts.models import model_to_dataset
from stormline.execution.task import Task, run
from stormline.stages.record import load_record


def fit_model(task: Task) -> None:
    task.save(model_to_dataset(task.call(record=load_record(task), timing=task.timing)))


if __name__ == "__main__":
    run(fit_model)
