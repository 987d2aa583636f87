"""Gather artifacts into one table."""

from stormline.execution.task import Task, run
from stormline.report.csv import write_csv


def write_table(task: Task) -> None:
    write_csv(task.call(task=task), task.output)


if __name__ == "__main__":
    run(write_table)
