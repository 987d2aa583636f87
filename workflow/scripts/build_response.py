"""Do the part of a response's work that no sea state changes."""

from stormline.artifacts.models import model_to_dataset
from stormline.execution.task import Task, run


def build_response(task: Task) -> None:
    task.save(model_to_dataset(task.call()))


if __name__ == "__main__":
    run(build_response)
