"""Tables of floating structures."""

import numpy as np
import pandas as pd

from stormline.artifacts.files import attribute
from stormline.execution.task import Task, labels

COLUMNS = ["response", "mode", "omega", "period", "damping_ratio", "motion", "warning", "basis"]


def modes(task: Task) -> pd.DataFrame:
    """Undamped natural frequencies in water (rad/s), with their damping and their main motion."""
    rows = []
    for survey in task.every("modes"):
        name, basis = labels(survey)["response"], "; ".join(attribute(survey, "basis"))
        motions, remarks = survey.attrs["motions"].split(), survey.attrs["remarks"].split(";")
        for k, omega in enumerate(survey["frequency"].values):
            ratio = float(survey["damping_ratio"][k])
            rows.append(
                [name, k + 1, omega, 2 * np.pi / omega, ratio, motions[k], remarks[k], basis]
            )
    return pd.DataFrame(rows, columns=COLUMNS)
