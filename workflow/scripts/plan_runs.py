"""Choose the next round of solver runs."""

from stormline.execution.task import Task, run
from stormline.stages.rounds import Rounds


def plan_runs(task: Task) -> None:
    Rounds(task).plan(task.job.shared["round"])


if __name__ == "__main__":
    run(plan_runs, record=False)
