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


def _trapezoidal(dimensions: int, radius: float) -> Iterator[tuple[Array, float]]:
    step = FIRST_STEP
    while (2 * radius / step) ** dimensions <= MOST_NODES and step > 1e-4:
        reach = int(radius / step)
        index = np.indices((2 * reach + 1,) * dimensions, dtype=np.int32) - reach
        keep = np.sum(np.square(index, dtype=float), axis=0) <= (radius / step) ** 2
        if step < FIRST_STEP:
            keep &= (index % 2).any(axis=0)
        yield step * index[:, keep].T, step**dimensions
        step /= 2


def _sobol(dimensions: int) -> Iterator[tuple[Array, float]]:
    from scipy.stats import qmc

    sequence = qmc.Sobol(dimensions, scramble=False)
    total = 0
    while total < MOST_NODES / 2:
        points = sequence.random(total or 2**16)
        total += len(points)
        yield WIDENING * np.clip(ndtri(points), -4, 4), 1 / total
