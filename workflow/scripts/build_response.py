"""Do the part of a response's work that no sea state changes."""

from stormline.artifacts.models import model_to_dataset
from stormline.execution.task import Task, run
from stormline.stages.emulation import trained_response


def build_response(task: Task) -> None:
    response = trained_response(task) if task.job.shared.get("learns") else task.call()
    task.save(model_to_dataset(response))


if __name__ == "__main__":
    run(build_response)
