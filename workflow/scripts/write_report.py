"""Gather the tables, the figures and their lineage into one page."""

from stormline.artifacts.atomic import write_text
from stormline.execution.task import Task, run


def write_report(task: Task) -> None:
    write_text(task.output, task.call(task=task))


if __name__ == "__main__":
    run(write_report)
