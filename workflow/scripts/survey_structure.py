"""Compute a floating structure's wet modes, response spectrum or load matrix."""

from stormline.execution.task import Task, run


def survey_structure(task: Task) -> None:
    task.save(task.call())


if __name__ == "__main__":
    run(survey_structure)
