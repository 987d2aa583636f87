"""Completing the wave loads around the circle from a body's symmetry.

Headings are in degrees here. Loads are indexed by frequency, component and heading.
"""

from dataclasses import dataclass

import numpy as np

from stormline.arrays import Array
from stormline.errors import InputError

ASYMMETRY = 0.02
"""The share of the loads that may break a symmetry: a panel mesh is seldom exact."""
AXIAL_HEADINGS = np.arange(0.0, 360, 10)


@dataclass(frozen=True)
class Plane:
    """A vertical plane of symmetry through the origin."""

    name: str
    heading: float
    """Of waves that run along the plane."""
    signs: tuple[int, ...]
    """What the mirror does to each component."""


PLANES = (Plane("xz", 0, (1, -1, 1, -1, 1, -1)), Plane("yz", 90, (-1, 1, 1, 1, -1, -1)))


def distinct(headings: Array, loads: Array) -> tuple[Array, Array]:
    """Ascending from 0 to below 360; of equal headings, the first is kept."""
    headings, first = np.unique(np.round(headings, 3) % 360, return_index=True)
    return headings, loads[..., first]


def turn_loads(loads: Array, angle: Array | float) -> Array:
    """Forces and moments (on the last axis but one) turned anticlockwise about z by radians."""
    turned = np.array(loads * np.ones_like(angle))
    for x, y in ((0, 1), (3, 4)):
        along, across = loads[..., [x], :], loads[..., [y], :]
        turned[..., [x], :] = np.cos(angle) * along - np.sin(angle) * across
        turned[..., [y], :] = np.sin(angle) * along + np.cos(angle) * across
    return turned


def _negligible(part: Array, loads: Array) -> bool:
    """Whether `part` is small beside `loads`, forces and moments apart. The least arm is 1 m."""
    sizes, parts = (np.linalg.norm(a, axis=0).max(axis=1).reshape(2, 3) for a in (loads, part))
    return bool((parts.max(axis=1) <= ASYMMETRY * np.maximum.accumulate(sizes.max(axis=1))).all())


def _mirrored(headings: Array, loads: Array, plane: Plane) -> tuple[Array, Array]:
    """Both sides of the plane, if the data are on one side and the loads along it are symmetric."""
    side = np.round(np.sin(np.radians(headings - plane.heading)), 6)
    if side.min() < 0 < side.max() or side.all():
        return headings, loads
    image = loads * np.array(plane.signs)[:, None]
    if not _negligible((loads - image)[..., side == 0] / 2, loads):
        return headings, loads
    return distinct(np.append(headings, 2 * plane.heading - headings), np.dstack([loads, image]))


def _axial(headings: Array, loads: Array) -> tuple[Array, Array]:
    head_on = turn_loads(loads, -np.radians(headings))
    symmetric = head_on[..., :1] * (np.array(PLANES[0].signs) > 0)[:, None]
    if not _negligible(head_on - symmetric, loads):
        raise InputError(
            "the wave loads are not those of a body of revolution about the z axis. Remove "
            "`symmetry: axial`."
        )
    return AXIAL_HEADINGS, turn_loads(head_on[..., :1], np.radians(AXIAL_HEADINGS))


def complete(
    headings: Array, loads: Array, symmetry: str = "auto", centre: complex = 0
) -> tuple[Array, Array]:
    """Mirror a half or a quarter of the circle (`auto`), or turn one heading (`axial`).

    Phases refer to the origin, so a symmetry is used only if the reference point `centre` shares it.
    """
    headings, loads = distinct(headings, loads)
    if symmetry == "axial":
        if abs(centre) > 1e-6:
            raise InputError("the body's axis is beside the origin. Remove `symmetry: axial`.")
        return _axial(headings, loads)
    if symmetry == "auto" and len(headings) > 2:
        for plane in PLANES:
            if abs((centre * np.exp(-1j * np.radians(plane.heading))).imag) < 1e-6:
                headings, loads = _mirrored(headings, loads, plane)
    return headings, loads
