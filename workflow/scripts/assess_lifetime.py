"""Find the heights that go with encounter probabilities, for one entry of `lifetimes:`."""

from stormline.artifacts.series import load_series, load_storms
from stormline.execution.task import Task, run
from stormline.hindcast.record import Record


def assess_lifetime(task: Task) -> None:
    record = None
    if task.has("series"):
        record = Record(load_series(task.one("series")), load_storms(task.one("storms")))
    task.save(task.call(record=record, rng=task.rng()))


if __name__ == "__main__":
    run(assess_lifetime)
