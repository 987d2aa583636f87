"""Gather artifacts into one table."""

from stormline.execution.job import resolve
from stormline.execution.task import Task, run
from stormline.report.csv import write_csv


def write_table(task: Task) -> None:
    table = task.call(task=task)
    if "intervals" in task.job.shared:
        table = resolve(task.job.shared["intervals"]["merge"])(table, task)
    write_csv(table, task.output)


if __name__ == "__main__":
    run(write_table)
