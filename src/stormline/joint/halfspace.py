"""Regions of a given probability, by quadrature along rays in standard normal space.

Along a ray from the origin the radius has a chi distribution, so the probability beyond each
crossing of a region's edge is known. Averaging over the rays needs no random sample, costs the
same at any probability, and asks nothing of a model but its map from normal space.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, ndtri

from stormline.arrays import Array
from stormline.errors import ConvergenceError

RAYS = {1: 2, 2: 144, 3: 2000}
MANY_RAYS = 2**14
RADIAL_STEP = 0.1
NEGLECTED = 1e-4
"""The rays end where this share of the sought probability is left."""
BISECTIONS = 12
BLOCK = 4_000_000


def sphere(dimensions: int, count: int) -> Array:
    """Evenly spread unit vectors. In two dimensions they run in order, from the first axis."""
    if dimensions == 1:
        return np.array([[1.0], [-1.0]])
    index = np.arange(count)
    if dimensions == 2:
        return np.column_stack([f(2 * np.pi * index / count) for f in (np.cos, np.sin)])
    if dimensions == 3:
        height = 1 - (2 * index + 1) / count
        turn = np.pi * (3 - np.sqrt(5)) * index
        ring = np.sqrt(1 - height**2)
        return np.column_stack([height, ring * np.cos(turn), ring * np.sin(turn)])
    from scipy.stats import qmc

    points = qmc.Halton(dimensions, scramble=False).random(count + 2)[2:]
    normal = ndtri(points)
    return normal / np.linalg.norm(normal, axis=1, keepdims=True)


@dataclass(frozen=True)
class Rays:
    """A polar grid in standard normal space, on which functions are linear between radii."""

    directions: Array
    radii: Array

    @classmethod
    def reaching(cls, probability: float, directions: Array) -> "Rays":
        """Rays that are finely divided wherever a region of `probability` can have its edge."""
        inner = max(-ndtri(probability) - 1, 0)
        outer = np.sqrt(chdtri(directions.shape[1], NEGLECTED * probability))
        parts = np.arange(0, inner, 5 * RADIAL_STEP), np.arange(inner, outer, RADIAL_STEP)
        return cls(directions, np.concatenate(parts))

    @property
    def nodes(self) -> Array:
        """Points by ray and radius."""
        return self.directions[:, None, :] * self.radii[:, None]

    def beyond(self, radius: Array) -> Array:
        """The probability that one ray carries beyond `radius`."""
        count, dimensions = self.directions.shape
        tail = np.exp(-0.5 * radius**2) if dimensions == 2 else chdtrc(dimensions, radius**2)
        return tail / count

    def probability(self, holds: Callable[[Array], Array]) -> float:
        """The probability of the normal values at which `holds` is true."""
        state = holds(self.nodes)
        ray, ring = np.nonzero(state[:, 1:] != state[:, :-1])
        entering = state[ray, ring + 1]
        near, far = self.radii[ring], self.radii[ring + 1]
        for _ in range(BISECTIONS if len(ray) else 0):
            middle = (near + far) / 2
            crossed = holds(self.directions[ray] * middle[:, None]) == entering
            near, far = np.where(crossed, near, middle), np.where(crossed, middle, far)
        return float(state[:, 0].mean() + np.where(entering, 1, -1) @ self.beyond((near + far) / 2))

    def exceedance(self, values: Array, lower: Array, upper: Array) -> Callable[[Array], Array]:
        """P(value > level) for each case of `values[case, ray, radius]`, within the given bounds."""
        over, under = values > lower[:, None, None], values <= upper[:, None, None]
        cut = np.zeros(values.shape, dtype=bool)
        cut[..., :-1] = (over[..., 1:] | over[..., :-1]) & (under[..., 1:] | under[..., :-1])
        steps = np.flatnonzero(cut)
        start, end = values.ravel()[steps], values.ravel()[steps + 1]
        cases = steps // values[0].size
        counts = np.diff(np.searchsorted(cases, np.arange(len(values) + 1)))

        def probability(levels: Array) -> Array:
            level = np.repeat(levels, counts)
            at = np.flatnonzero((start > level) != (end > level))
            rise = end[at] - start[at]
            ring = steps[at] % len(self.radii)
            radius = self.radii[ring] + np.diff(self.radii)[ring] * (level[at] - start[at]) / rise
            crossings = np.bincount(cases[at], np.sign(rise) * self.beyond(radius), len(levels))
            return (values[:, 0, 0] > levels) + crossings

        return probability

    def levels(self, values: Array, probability: float) -> Array:
        """The level that each case of `values[case, ray, radius]` exceeds with `probability`."""
        from scipy.optimize.elementwise import find_root

        # Outside this radius lies less than the probability, so the level is reached inside it.
        enclosing = np.sqrt(chdtri(self.directions.shape[1], probability))
        near, far = np.searchsorted(self.radii, [-ndtri(probability) - 0.5, enclosing])
        lower, upper = values[..., near].max(axis=1), values[..., : far + 1].max(axis=(1, 2))
        exceedance = self.exceedance(values, lower, upper)
        if (short := exceedance(lower) <= probability).any():
            lower[short] = values[short].min(axis=(1, 2))
            exceedance = self.exceedance(values, lower, upper)
        trial = upper.copy()

        def mismatch(level: Array, case: Array) -> Array:
            trial[case] = level
            return np.log(np.maximum(exceedance(trial)[case] / probability, NEGLECTED))

        cases, tolerances = np.arange(len(values)), {"fatol": 1e-6, "xrtol": 1e-12}
        root = find_root(mismatch, (lower, upper), args=(cases,), tolerances=tolerances)
        if not root.success.all():
            raise ConvergenceError(
                "no region of the model has the exceedance probability. Check that every random "
                "variable of the model has a positive spread."
            )
        return root.x


def standard_rays(dimensions: int, probability: float, density: int = 1) -> Rays:
    """The grid that suits `dimensions`, with `density` times the usual number of rays."""
    return Rays.reaching(probability, sphere(dimensions, density * RAYS.get(dimensions, MANY_RAYS)))


def halfspace_levels(
    from_normal: Callable[[Array], Array], dimensions: int, normals: Array, probability: float
) -> Array:
    """For each row n of `normals`, the level C with P(n · X > C) = `probability`."""
    rays = standard_rays(dimensions, probability)
    points = from_normal(rays.nodes)
    grid, columns = points.shape[:2], points.reshape(-1, points.shape[2]).T
    size = max(BLOCK // columns.shape[1], 1)
    blocks = [normals[first : first + size] for first in range(0, len(normals), size)]
    return np.concatenate(
        [rays.levels((block @ columns).reshape(-1, *grid), probability) for block in blocks]
    )
