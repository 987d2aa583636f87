"""Pick the storms of one dataset."""

from stormline.artifacts.series import load_series, storms_to_dataset
from stormline.execution.task import Task, run


def find_storms(task: Task) -> None:
    series = load_series(task.one("series"))
    task.save(storms_to_dataset(task.call(series=series), series))


if __name__ == "__main__":
    run(find_storms)
