"""A task's series and storms as a record to fit."""

from stormline import seeds
from stormline.artifacts.series import load_series, load_storms
from stormline.execution.task import Task
from stormline.hindcast.record import Record
from stormline.hindcast.spread import spread_periods


def load_record(task: Task) -> Record | None:
    """Coarse periods are spread within their bins, alike for every job on the dataset."""
    if not task.has("series"):
        return None
    stream = seeds.generator(task.job.shared["seed"], "periods", task.job.labels["dataset"])
    series = spread_periods(load_series(task.one("series")), stream)
    storms = load_storms(task.one("storms")) if task.has("storms") else None
    return Record(series, storms, task.timing, task.rng())
