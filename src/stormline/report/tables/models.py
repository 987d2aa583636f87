"""parameters.csv and return_values.csv."""

import pandas as pd

from stormline.artifacts.models import load_model
from stormline.execution.task import Task
from stormline.report.tables.rows import origin, tidy


def parameters(task: Task) -> pd.DataFrame:
    rows = [
        origin(artifact) | {"parameter": name, "value": value}
        for artifact in task.every("models")
        for name, value in load_model(artifact).parameters().items()
    ]
    return tidy(rows, ["dataset", "model", "parameter", "value", "lower", "upper"])


def return_values(task: Task) -> pd.DataFrame:
    rows = [
        origin(artifact, period)
        | {"return_period": period, "hs": load_model(artifact).return_value(period)}
        for artifact in task.every("models")
        for period in task.return_periods
    ]
    return tidy(rows, ["dataset", "model", "return_period", "hs", "lower", "upper"])
