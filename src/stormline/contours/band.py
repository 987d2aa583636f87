"""The confidence band of a contour, from the same contour of resampled records."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import KDTree

from stormline.arrays import Array
from stormline.contours.base import Contour

MATCHED_POINTS = 2000
SMOOTHING = 0.004
"""Of the edges along the line, as a share of its points."""


@dataclass(frozen=True)
class Band:
    limits: Array
    """The lower and upper limit of Hs at each point of the contour."""
    edges: Array | None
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


def _edges(points: Array, shifts: Array, limits: Callable[[Array], Array]) -> Array:
    """Each point, moved until its outward shift is at the limits, the way that it tends to move.

    Moving along the normal instead would swell a narrow lobe on sides where no resample goes.
    """
    outward = np.vecdot(shifts, _outward(points))
    reach = limits(1 + outward) - 1
    drawn = np.isfinite(outward[:, 0])
    outward = outward[drawn] - outward[drawn].mean(axis=0)
    variance = np.maximum(np.sum(outward**2, axis=0), 1e-300)
    way = np.einsum("rp,rpk->pk", outward, shifts[drawn]) / variance[:, None]
    moves = gaussian_filter1d(reach[..., None] * way, SMOOTHING * len(points), axis=1, mode="wrap")
    return np.maximum(points + moves, np.where(points.min(axis=0) >= 0, 0, -np.inf))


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
    for number, other in enumerate(lines[1:], 1):
        if other is not None:
            shifts[number] = matched(own.points, other.points, line) - own.points
    across, up = axes = [own.names.index(name) for name in plane]
    size = np.abs(own.points).max(axis=0)
    edges = None
    if line and across != up:
        points, moves = (x[..., axes] / size[axes] for x in (own.points, shifts))
        edges = size[axes] * _edges(points, moves, limits)
    heights, rises = own.points[:, up], shifts[..., up]
    rises[:, heights.argmax()] = [
        c.points[:, up].max() - heights.max() if c else np.nan for c in lines
    ]
    return Band(np.maximum(heights + size[up] * (limits(1 + rises / size[up]) - 1), 0), edges)
