"""Gather the solver runs that one job needs."""

from stormline.execution.task import Task, run
from stormline.stages.rounds import Rounds


def gather_runs(task: Task) -> None:
    runs, files = Rounds(task).finish()
    for path in files:
        task.attach(path)
    task.save(runs)


if __name__ == "__main__":
    run(gather_runs)
