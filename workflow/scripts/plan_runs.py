"""Choose the next round of solver runs."""

from stormline.execution.task import Task, run
from stormline.stages.rounds import Rounds


def plan_runs(task: Task) -> None:
    Rounds(task).plan(task.job.shared["round"])
    raise SystemExit(0)  # a step of another job has no record of its own


if __name__ == "__main__":
    run(plan_runs)
