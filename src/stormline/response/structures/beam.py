"""A girder of straight Euler-Bernoulli elements in a horizontal plane.

Each node has three displacements and three rotations in global axes. In an element's own axes x
runs along the girder, y to its left and z up.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from stormline.arrays import Array

SECTION_FORCES = {
    "axial": "N",
    "lateral_shear": "N",
    "vertical_shear": "N",
    "torsion": "N m",
    "vertical_bending": "N m",
    "lateral_bending": "N m",
}
"""In the order of a node's components, with their units."""
HELD = {"fixed": [0, 1, 2, 3, 4, 5], "pinned": [0, 1, 2, 3], "free": []}
"""The components that each kind of end holds, in the girder's axes there."""

_BAR_STIFFNESS = np.array([[1, -1], [-1, 1]])
_BAR_MASS = np.array([[5, 1], [1, 5]]) / 12
"""The mean of the lumped and the consistent matrix, whose leading errors cancel."""
_BEAM_STIFFNESS = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_BEAM_MASS = (
    np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
)


def to_axes(angle: float) -> Array:
    """The matrix from global motions to those in axes turned anticlockwise by `angle`."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.kron(np.eye(2), [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


@dataclass(frozen=True)
class Section:
    """The girder's cross-section, in SI units."""

    area: float
    iy: float
    """The second moment of area for vertical bending."""
    iz: float
    """For lateral bending."""
    torsion_constant: float
    mass: float
    """Per metre."""
    youngs_modulus: float = 210e9
    shear_modulus: float = 81e9

    def element(self, length: float) -> tuple[Array, Array]:
        """The stiffness and mass matrices of one element, in its own axes."""
        stiffness, mass = np.zeros((2, 12, 12))
        polar = self.mass * (self.iy + self.iz) / self.area
        for dofs, rigidity, inertia in (
            ([0, 6], self.youngs_modulus * self.area, self.mass),
            ([3, 9], self.shear_modulus * self.torsion_constant, polar),
        ):
            stiffness[np.ix_(dofs, dofs)] = rigidity / length * _BAR_STIFFNESS
            mass[np.ix_(dofs, dofs)] = inertia * length * _BAR_MASS
        # A rotation about z is the slope of the deflection; one about y is minus the slope.
        for dofs, moment, arm in (
            ([1, 5, 7, 11], self.iz, length),
            ([2, 4, 8, 10], self.iy, -length),
        ):
            arms = np.outer([1, arm, 1, arm], [1, arm, 1, arm])
            rigidity = self.youngs_modulus * moment
            stiffness[np.ix_(dofs, dofs)] = rigidity / length**3 * _BEAM_STIFFNESS * arms
            mass[np.ix_(dofs, dofs)] = self.mass * length * _BEAM_MASS * arms
        return stiffness, mass


@dataclass(frozen=True)
class Girder:
    """Elements of one section between successive `nodes`."""

    section: Section
    nodes: Array
    """x + iy."""
    tangents: Array
    """The girder's direction at each node, in radians."""
    ends: tuple[str, str] = ("fixed", "fixed")

    def element(self, index: int) -> tuple[Array, Array]:
        """Stiffness and mass in global axes, between node `index` and the next."""
        chord = self.nodes[index + 1] - self.nodes[index]
        turn = np.kron(np.eye(2), to_axes(np.angle(chord)))
        stiffness, mass = self.section.element(abs(chord))
        return turn.T @ stiffness @ turn, turn.T @ mass @ turn

    def matrices(self) -> tuple[Array, Array]:
        """Stiffness and mass over all nodes' components, before the ends are held."""
        both = np.zeros((2, 6 * len(self.nodes), 6 * len(self.nodes)))
        for index in range(len(self.nodes) - 1):
            both[:, 6 * index : 6 * index + 12, 6 * index : 6 * index + 12] += self.element(index)
        return both[0], both[1]

    @cached_property
    def free(self) -> sparse.csr_array:
        """The matrix from the motions that the ends allow to all nodes' components."""
        first, last = (
            np.delete(to_axes(self.tangents[node]).T, HELD[end], axis=1)
            for node, end in zip((0, -1), self.ends, strict=True)
        )
        inner = sparse.identity(6 * len(self.nodes) - 12)
        return sparse.csr_array(sparse.block_diag([first, inner, last]))

    def section_forces(self, node: int) -> tuple[Array, Array]:
        """The matrices from all displacements, and from all accelerations, to the six forces.

        The cut is just beyond the node, or just before the last one.
        """
        index = min(node, len(self.nodes) - 2)
        rows, sign = (slice(0, 6), -1) if index == node else (slice(6, 12), 1)
        both = np.zeros((2, 6, 6 * len(self.nodes)))
        local = to_axes(self.tangents[node]) @ np.array(self.element(index))[:, rows]
        both[:, :, 6 * index : 6 * index + 12] = sign * local
        return both[0], both[1]
