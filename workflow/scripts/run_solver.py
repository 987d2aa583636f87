"""Run the solver in one sea state, unless the cache has that run."""

from stormline.execution.task import Task, run
from stormline.stages.rounds import Rounds


def run_solver(task: Task) -> None:
    Rounds(task).make(task.job.shared["round"], task.job.shared["run"])


if __name__ == "__main__":
    run(run_solver, record=False)
