"""Read, check and store one dataset."""

from stormline.artifacts.series import load_series, series_to_dataset
from stormline.execution.task import Task, labels, run


def ingest_dataset(task: Task) -> None:
    parts = {labels(part)["dataset"]: load_series(part) for part in task.every("parts")}
    task.save(series_to_dataset(task.call(parts=parts, rng=task.rng())))


if __name__ == "__main__":
    run(ingest_dataset)
