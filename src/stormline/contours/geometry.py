"""A contour as a shape: what lies inside it, and where a plane cuts it."""

import numpy as np
import shapely

from stormline.arrays import Array
from stormline.contours.base import Contour

BLOCK = 20_000


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _inside_surface(corners: Array, x: Array) -> Array:
    """Whether an odd number of the triangles `corners` lie above each point, along the first axis."""
    tree = shapely.STRtree(shapely.polygons(corners[..., 1:]))
    crossings = np.zeros(len(x), dtype=int)
    for first in range(0, len(x), BLOCK):
        point, facet = tree.query(shapely.points(x[first : first + BLOCK, 1:]))
        offsets = corners[facet] - x[first + point, None, :]
        areas = _cross(offsets[:, [1, 2, 0], 1:], offsets[:, [2, 0, 1], 1:])
        covers = (areas > 0).all(axis=1) | (areas < 0).all(axis=1)
        above = np.vecdot(np.abs(areas), offsets[..., 0]) > 0
        np.add.at(crossings, first + point[covers & above], 1)
    return crossings % 2 == 1


def inside(contour: Contour, states: Array) -> Array:
    """Which sea states a contour of up to three random variables encloses."""
    edge = contour.points[:, contour.free]
    x = states[..., contour.free].reshape(-1, edge.shape[1])
    for column, name in enumerate(contour.random):
        if name.endswith("direction"):
            start = (edge[:, column].min() + edge[:, column].max()) / 2 - 180
            x[:, column] = start + (x[:, column] - start) % 360
    if contour.triangles is not None:
        held = _inside_surface(edge[contour.triangles], x)
    elif edge.shape[1] == 1:
        held = (edge.min() <= x[:, 0]) & (x[:, 0] <= edge.max())
    else:
        polygon = shapely.Polygon(edge)
        shapely.prepare(polygon)
        held = shapely.intersects_xy(polygon, *x.T)
    return held.reshape(states.shape[:-1])


def crossings(contour: Contour, name: str, level: float) -> Array:
    """The sea states on a line or surface at which `name` equals `level`.

    On a surface they come in pairs, each the ends of one segment of the slice.
    """
    triangles = contour.triangles
    loops = np.arange(len(contour.points))[None] if triangles is None else triangles
    start, end = loops.ravel(), np.roll(loops, -1, axis=1).ravel()
    height = contour[name] - level
    cut = (height[start] > 0) != (height[end] > 0)
    start, end = start[cut], end[cut]
    share = height[start] / (height[start] - height[end])
    return contour.points[start] + share[:, None] * (contour.points[end] - contour.points[start])


def outline(contour: Contour, across: str, up: str) -> Array:
    """The contour as seen along its other variables, as a closed line."""
    xy = np.column_stack([contour[across], contour[up]])
    if len(contour.random) <= 2:
        return np.vstack([xy, xy[:1]])
    if contour.triangles is not None and up in contour.random:
        levels = xy[:, 1].min() + np.ptp(xy[:, 1]) * np.sin(np.linspace(0.01, 1.56, 90)) ** 2
        cuts = [crossings(contour, up, level)[:, contour.names.index(across)] for level in levels]
        sides = [np.column_stack([list(map(end, cuts)), levels]) for end in (np.min, np.max)]
        return np.vstack([sides[0], sides[1][::-1], sides[0][:1]])
    extent = np.where(np.ptp(xy, axis=0) > 0, np.ptp(xy, axis=0), 1)
    hull = shapely.concave_hull(shapely.multipoints(xy / extent), ratio=0.15)
    return shapely.get_coordinates(hull) * extent
