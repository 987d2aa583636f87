"""Contours as a dataset: a contiguous ragged array, one line after another."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from stormline.artifacts.files import attribute, to_json
from stormline.contours.base import Contour


def contours_to_dataset(contours: Sequence[Contour]) -> xr.Dataset:
    names = contours[0].names
    points = np.concatenate([contour.points for contour in contours])
    remarks = [{"stratum": c.stratum, "warnings": c.warnings, "extras": c.extras} for c in contours]
    counts = {"long_name": "number of points on the line", "sample_dimension": "point"}
    return xr.Dataset(
        {
            **{name: ("point", column) for name, column in zip(names, points.T, strict=True)},
            "return_period": ("line", [float(contour.return_period) for contour in contours]),
            "point_count": ("line", [len(contour.points) for contour in contours], counts),
        },
        attrs={"sea_state_variables": to_json(names), "lines": to_json(remarks)},
    )


def load_contours(dataset: xr.Dataset) -> list[Contour]:
    names = tuple(attribute(dataset, "sea_state_variables"))
    points = np.column_stack([dataset[name].values for name in names])
    lines = np.split(points, np.cumsum(dataset["point_count"].values)[:-1])
    periods = dataset["return_period"].values.tolist()
    return [
        Contour(names, line, period, said["stratum"], tuple(said["warnings"]), said["extras"])
        for line, period, said in zip(lines, periods, attribute(dataset, "lines"), strict=True)
    ]
