"""contours.csv."""

import pandas as pd

from stormline.artifacts.contours import load_contours
from stormline.execution.task import Task
from stormline.report.tables.rows import origin, sea_state, tidy

COLUMNS = "dataset model contour return_period point hs period period_kind"


def contours(task: Task) -> pd.DataFrame:
    lines = [
        pd.DataFrame(
            sea_state({name: line[name] for name in line.names})
            | {"return_period": line.return_period, "point": range(len(line.points))}
            | origin(artifact, line.return_period, line.warnings)
        )
        for artifact in task.every("contours")
        for line in load_contours(artifact)
    ]
    return tidy(pd.concat(lines, ignore_index=True), COLUMNS.split())
