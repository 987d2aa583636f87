"""Nested quadrature rules for expectations over standard normal space."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from stormline.arrays import Array

MOST_NODES = 4_000_000
FIRST_STEP = 0.5
WIDENING = 2.5


def refinements(dimensions: int, radius: float) -> Iterator[tuple[Array, float]]:
    """Yield the nodes that each finer rule adds, and the volume that a node then stands for.

    Up to three dimensions the rule is the trapezoidal one inside a ball of `radius`, which
    converges exponentially for smooth integrands; above that, Sobol points of a widened normal.
    """
    return _trapezoidal(dimensions, radius) if dimensions <= 3 else _sobol(dimensions)


def density(u: Array) -> Array:
    """The weight of each node of `refinements`, per unit of its volume."""
    dimensions, square = u.shape[1], np.sum(u**2, axis=1)
    if dimensions <= 3:
        return np.exp(-0.5 * square) / (2 * np.pi) ** (dimensions / 2)
    return WIDENING**dimensions * np.exp(-0.5 * square * (1 - WIDENING**-2))


def ball(dimensions: int, radius: float) -> Array:
    """The points with whole coordinates within `radius` of the origin."""
    reach = int(radius)
    index = np.indices((2 * reach + 1,) * dimensions, dtype=np.int32) - reach
    return index[:, np.sum(np.square(index, dtype=float), axis=0) <= radius**2].T


def between(index: Array) -> Array:
    """The nodes that halving the step adds around the nodes `index`, counted in the new step."""
    corner = 2 * index.min(axis=0) - 1
    shape = tuple(2 * index.max(axis=0) + 2 - corner)
    keys = np.ravel_multi_index(tuple((2 * index - corner).T), shape)
    for axis in range(len(shape)):
        stride = int(np.prod(shape[axis + 1 :]))
        keys = np.sort(np.concatenate([keys - stride, keys, keys + stride]))
        keys = keys[np.diff(keys, prepend=-1) > 0]
    nodes = np.column_stack(np.unravel_index(keys, shape)) + corner
    return nodes[(nodes % 2).any(axis=1)]


def _trapezoidal(dimensions: int, radius: float) -> Iterator[tuple[Array, float]]:
    step = FIRST_STEP
    while (2 * radius / step) ** dimensions <= MOST_NODES and step > 1e-4:
        index = ball(dimensions, radius / step)
        if step < FIRST_STEP:
            index = index[(index % 2).any(axis=1)]
        yield step * index, step**dimensions
        step /= 2


def _sobol(dimensions: int) -> Iterator[tuple[Array, float]]:
    from scipy.stats import qmc

    sequence = qmc.Sobol(dimensions, scramble=False)
    total = 0
    while total < MOST_NODES / 2:
        points = sequence.random(total or 2**16)
        total += len(points)
        yield WIDENING * np.clip(ndtri(points), -4, 4), 1 / total
