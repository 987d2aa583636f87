"""The confidence band of a contour, from the same contour of resampled records."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from stormline.arrays import Array
from stormline.contours.base import Contour

MATCHED_POINTS = 2000


@dataclass(frozen=True)
class Band:
    limits: Array
    """The lower and upper limit of Hs at each point of the contour."""
    edges: tuple[Array, Array] | None
    """The inner and the outer edge, point by point; None for a surface."""


def _extent(points: Array) -> Array:
    return np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1)


def matched(points: Array, other: Array, line: bool) -> Array:
    """For each point, the nearest place on `other` once both are scaled to the same extent."""
    if line:
        along = np.linspace(0, 1, 1 + MATCHED_POINTS // len(other), endpoint=False)[:, None, None]
        other = np.concatenate(other + along * (np.roll(other, -1, axis=0) - other))
    mine, theirs = ((p - p.min(axis=0)) / _extent(p) for p in (points, other))
    return other[KDTree(theirs).query(mine)[1]]


def _outward(points: Array) -> Array:
    """Unit normals of a closed line in a plane."""
    dx, dy = (np.roll(points, -1, axis=0) - np.roll(points, 1, axis=0)).T
    normals = np.column_stack([dy, -dx]) / np.maximum(np.hypot(dx, dy), 1e-300)[:, None]
    return normals * np.sign(points[:, 0] @ dy)


def band(
    lines: Sequence[Contour | None], limits: Callable[[Array], Array], plane: tuple[str, str]
) -> Band:
    """`lines` are the record's own contour and then each resample's; None where that failed.

    A shift is measured against the contour's largest value, so that `limits`, the interval of a
    return level, gives the highest point the interval of the highest Hs.
    """
    own = lines[0]
    assert own is not None
    line = len(own.random) == 2
    shifts = np.full((len(lines), *own.points.shape), np.nan)
    shifts[0] = 0
    across, up = axes = [own.names.index(name) for name in plane]
    top = np.argmax(own.points[:, up])
    for number, other in enumerate(lines[1:], 1):
        if other is not None:
            shifts[number] = matched(own.points, other.points, line) - own.points
            shifts[number, top, up] = other.points[:, up].max() - own.points[top, up]
    size = np.abs(own.points).max(axis=0)
    heights = own.points[:, up] + size[up] * (limits(1 + shifts[..., up] / size[up]) - 1)
    if not line or across == up:
        return Band(np.maximum(heights, 0), None)
    points = own.points[:, axes] / size[axes]
    normals = _outward(points)
    reach = limits(1 + np.vecdot(shifts[..., axes] / size[axes], normals)) - 1
    floor = np.where(points.min(axis=0) >= 0, 0, -np.inf)
    inner, outer = np.maximum(points + reach[..., None] * normals, floor) * size[axes]
    return Band(np.maximum(heights, 0), (inner, outer))
