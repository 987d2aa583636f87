"""Read, check and store one dataset."""

from stormline.artifacts.series import load_series, series_to_dataset
from stormline.execution.task import Task, labels, run
from stormline.hindcast.summary import summary


def ingest_dataset(task: Task) -> None:
    parts = {labels(part)["dataset"]: load_series(part) for part in task.every("parts")}
    series = task.call(parts=parts, rng=task.rng())
    print("\n".join(summary(series)))
    task.save(series_to_dataset(series))


if __name__ == "__main__":
    run(ingest_dataset)
