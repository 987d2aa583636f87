"""The result of every contour method."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from stormline.arrays import Array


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
    """Further columns of the contour's rows."""

    def __getitem__(self, name: str) -> Array:
        return self.points[:, self.names.index(name)]


def subdivide(corners: Array, count: int) -> Array:
    """A closed polygon with points added on its sides, so that none exceeds 1/`count` of its length."""
    sides = np.roll(corners, -1, axis=0) - corners
    lengths = np.linalg.norm(sides / np.ptp(corners, axis=0), axis=1)
    parts = np.maximum(np.ceil(count * lengths / lengths.sum()), 1).astype(int)
    side = np.repeat(np.arange(len(corners)), parts)
    along = np.concatenate([np.arange(n) / n for n in parts])
    return corners[side] + along[:, None] * sides[side]
