"""Contours as a dataset: contiguous ragged arrays, one line after another."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from stormline.artifacts.files import attribute, to_json, with_tuples
from stormline.contours.base import Contour

REMARKS = ("stratum", "warnings", "extras", "fixed", "radius")


def _facets(contours: Sequence[Contour]) -> dict[str, tuple]:
    triangles = [np.empty((0, 3), int) if c.triangles is None else c.triangles for c in contours]
    if not any(map(len, triangles)):
        return {}
    corners = {"long_name": "points of a facet, counted from 0 within its contour"}
    counts = {"long_name": "number of facets of the surface", "sample_dimension": "facet"}
    return {
        "facet_points": (("facet", "corner"), np.concatenate(triangles), corners),
        "facet_count": ("line", [len(some) for some in triangles], counts),
    }


def contours_to_dataset(contours: Sequence[Contour]) -> xr.Dataset:
    names = contours[0].names
    points = np.concatenate([contour.points for contour in contours])
    remarks = [{key: getattr(contour, key) for key in REMARKS} for contour in contours]
    counts = {"long_name": "number of points on the line", "sample_dimension": "point"}
    return xr.Dataset(
        {
            **{name: ("point", column) for name, column in zip(names, points.T, strict=True)},
            "return_period": ("line", [float(contour.return_period) for contour in contours]),
            "point_count": ("line", [len(contour.points) for contour in contours], counts),
            **_facets(contours),
        },
        attrs={"sea_state_variables": to_json(names), "lines": to_json(remarks)},
    )


def load_contours(dataset: xr.Dataset, with_empty: bool = False) -> list[Contour]:
    """A bin too thin for its return period has a contour without points, whose warning says so."""
    names = tuple(attribute(dataset, "sea_state_variables"))
    points = np.column_stack([dataset[name].values for name in names])
    lines = np.split(points, np.cumsum(dataset["point_count"].values)[:-1])
    facets: Sequence = [None] * len(lines)
    if "facet_count" in dataset:
        ends = np.cumsum(dataset["facet_count"].values)[:-1]
        facets = np.split(dataset["facet_points"].values, ends)
    periods = dataset["return_period"].values.tolist()
    remarks = map(with_tuples, attribute(dataset, "lines"))
    return [
        Contour(names, line, period, triangles=triangles, **said)
        for line, period, triangles, said in zip(lines, periods, facets, remarks, strict=True)
        if len(line) or with_empty
    ]
