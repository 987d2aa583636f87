"""The result of every contour method, and what the methods share."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from stormline.arrays import Array
from stormline.errors import ConvergenceError, InputError
from stormline.joint.base import JointModel
from stormline.joint.halfspace import sphere

SURFACE_FACTOR = 20
"""A surface gets this many times the points of a line."""


@dataclass(frozen=True)
class Contour:
    """Sea states on one contour.

    With two random variables the points run in order along the line, from the highest value of
    the first variable, and the last joins the first. With more they cover a surface.
    """

    names: tuple[str, ...]
    points: Array
    return_period: float
    stratum: str = ""
    """The covariate bin; empty for the whole climate."""
    warnings: tuple[str, ...] = ()
    extras: Mapping[str, float] = field(default_factory=dict)
    """Figures of the method's own, for the table of checks."""
    fixed: tuple[str, ...] = ()
    """The variables that are constant, or follow from the others."""
    radius: float | None = None
    """In standard normal space, where the contour is a sphere there."""
    triangles: Array | None = None
    """With three random variables, the rows of `points` that make each facet of the surface."""

    def __getitem__(self, name: str) -> Array:
        return self.points[:, self.names.index(name)]

    @property
    def random(self) -> tuple[str, ...]:
        """The variables that span the contour."""
        return tuple(name for name in self.names if name not in self.fixed)

    @property
    def free(self) -> list[int]:
        """Their columns."""
        return [self.names.index(name) for name in self.random]


def random_names(model: JointModel) -> tuple[str, ...]:
    return tuple(model.names[position] for position in model.free)


def require(model: JointModel, dimensions: Collection[int], hs_first: bool = False) -> None:
    """Refuse a model that the calling method is not defined for."""
    names = random_names(model)
    if len(names) not in dimensions or (hs_first and names[0] != "hs"):
        raise InputError(
            f"this contour needs {' or '.join(map(str, dimensions))} random variables"
            f"{', with hs first' * hs_first}, and the model has {', '.join(names) or 'none'}. "
            "Use iform, or leave this model out with `models:`."
        )


def directions(dimensions: int, points: int) -> Array:
    """Unit vectors for a contour of `points` points a turn. The first is the first axis."""
    if dimensions <= 2:
        return sphere(dimensions, points)
    axes = np.eye(dimensions)
    return np.vstack([axes, -axes, sphere(dimensions, SURFACE_FACTOR * points)])


def facets(towards: Array) -> Array | None:
    """The triangles of a surface in three dimensions whose points lie along unit vectors."""
    if towards.shape[1] != 3:
        return None
    from scipy.spatial import ConvexHull

    return ConvexHull(towards).simplices


def contour_of(model: JointModel, points: Array, return_period: float, **parts: Any) -> Contour:
    """The contour through whole sea states of `model`; a line is turned to start at its top."""
    if not np.isfinite(points).all():
        raise ConvergenceError(
            f"the model gives no finite sea state on part of the {return_period:g}-year contour. "
            "Check its parameters, or ask for a shorter return period."
        )
    if len(model.free) == 2:
        points = np.roll(points, -np.argmax(points[:, model.free[0]]), axis=0)
    fixed = tuple(name for name in model.names if name not in random_names(model))
    return Contour(model.names, points, return_period, fixed=fixed, **parts)
