"""Repeat one fit, contour or estimate on a share of the resampled records."""

from stormline.artifacts.resamples import resamples_to_dataset
from stormline.execution.task import Task, run
from stormline.stages.resampling import resample


def resample_result(task: Task) -> None:
    task.save(resamples_to_dataset(resample(task)))


if __name__ == "__main__":
    run(resample_result)
