"""Half-spaces of a given probability, by quadrature along rays in standard normal space.

Along a ray from the origin the radius has a chi distribution, so the probability beyond each
crossing of the half-space's edge is known. Averaging over the rays needs no random sample, costs
the same at any probability, and asks nothing of a model but its map from normal space.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import chdtrc, chdtri, ndtri

from stormline.arrays import Array
from stormline.errors import ConvergenceError

RAYS = {1: 2, 2: 180, 3: 2000}
MANY_RAYS = 2**14
RADIAL_STEP = 0.1
BLOCK = 2_000_000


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


def halfspace_levels(
    from_normal: Callable[[Array], Array], dimensions: int, normals: Array, probability: float
) -> Array:
    """For each row n of `normals`, the level C with P(n · X > C) = `probability`."""
    beta = -ndtri(probability)
    inner = max(beta - 1.5, 0)
    outer = np.sqrt(chdtri(dimensions, 1e-5 * probability))
    radii = np.concatenate([np.arange(0, inner, 0.5), np.arange(inner, outer, RADIAL_STEP)])
    rays = sphere(dimensions, RAYS.get(dimensions, MANY_RAYS))
    points = from_normal(rays[:, None, :] * radii[:, None])
    blocks = np.array_split(normals, 1 + len(normals) * len(rays) * len(radii) // BLOCK)
    return np.concatenate(
        [
            _levels(np.tensordot(block, points, (1, 2)), radii, dimensions, probability)
            for block in blocks
            if len(block)
        ]
    )


def _levels(projection: Array, radii: Array, dimensions: int, probability: float) -> Array:
    """Solve on `projection[normal, ray, radius]`, which is taken as linear between radii."""
    from scipy.optimize.elementwise import find_root

    count, rays, _ = projection.shape
    mass = -np.diff(chdtrc(dimensions, radii**2)) / rays
    low = np.minimum(projection[..., 1:], projection[..., :-1]).reshape(count, -1)
    high = np.maximum(projection[..., 1:], projection[..., :-1]).reshape(count, -1)
    masses = np.tile(mass, rays)

    # Outside this radius lies less than the probability, so the level is reached inside it.
    enclosing = np.searchsorted(radii, np.sqrt(chdtri(dimensions, probability)))
    reach = projection[..., : enclosing + 1].max(axis=1)
    upper = reach.max(axis=1)
    lower = reach[:, np.searchsorted(radii, -ndtri(probability) - 0.7)].copy()
    short = (low > lower[:, None]) @ masses <= probability
    lower[short] = low[short].min(axis=1)

    # Only the radial steps that the bracket touches can be cut by the half-space's edge.
    certain = (low >= upper[:, None]) @ masses
    normal, step = np.nonzero((high > lower[:, None]) & (low < upper[:, None]))
    ray, ring = np.divmod(step, len(mass))
    start, end = projection[normal, ray, ring], projection[normal, ray, ring + 1]
    rising = end >= start
    span = np.where(end == start, np.finfo(float).tiny, end - start)
    fine = np.linspace(0, radii[-1], 4096)
    log_tail = np.log(chdtrc(dimensions, fine**2) / rays)
    edge_tail = np.exp(np.interp(radii, fine, log_tail))
    far_side = np.where(rising, edge_tail[ring + 1], edge_tail[ring])
    first, width = radii[ring], np.diff(radii)[ring]
    levels = upper.copy()

    def mismatch(level: Array, which: Array) -> Array:
        levels[which] = level
        with np.errstate(over="ignore"):
            crossing = first + width * np.clip((levels[normal] - start) / span, 0, 1)
        beyond = np.abs(np.exp(np.interp(crossing, fine, log_tail)) - far_side)
        total = certain + np.bincount(normal, beyond, count)
        return np.log(total[which] / probability + 1e-9)

    result = find_root(
        mismatch, (lower, upper), args=(np.arange(count),), tolerances={"fatol": 1e-6}
    )
    if not result.success.all():
        raise ConvergenceError(
            "the probability of a half-plane could not be matched. Check that every random "
            "variable of the model has a positive spread."
        )
    return result.x
