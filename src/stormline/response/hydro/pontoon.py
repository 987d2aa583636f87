"""The coefficients of the bundled bridge's pontoon, by Capytaine (the `bem` extra).

The pontoon is a prism with semicircular ends and its long axis along x. It has two planes of
symmetry, so one quadrant is meshed and one quadrant of headings is solved.
"""

from importlib.util import find_spec
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr

from stormline.arrays import Array
from stormline.constants import WATER_DENSITY
from stormline.errors import InputError

LENGTH, WIDTH, DRAUGHT = 46.0, 24.0, 7.0
PANEL = 0.66
"""At the waterline, in metres: about a sixth of the shortest wave."""
OMEGA = np.r_[0.05, np.linspace(0.1, 1.3, 17), np.linspace(1.4, 4.0, 21)]
HEADINGS = np.linspace(0, np.pi / 2, 25)
KEPT = ["added_mass", "radiation_damping", "excitation_force"]


def _outline(inset: float, panel: float) -> Array:
    """A quarter of the plan's edge, `inset` inside the hull, anticlockwise from the +x axis."""
    radius, straight = WIDTH / 2 - inset, (LENGTH - WIDTH) / 2
    angle = np.linspace(0, np.pi / 2, int(np.ceil(np.pi * WIDTH / 4 / panel)) + 1)
    side = np.linspace(straight, 0, int(np.ceil(straight / panel)) + 1)[1:]
    return np.r_[straight + radius * np.exp(1j * angle), side + 1j * radius]


def _strips(rings: list[tuple[float, float]], panel: float) -> list[list[list[float]]]:
    """The quadrilaterals between successive rings, each given by its inset and its height."""
    lines = [[[p.real, p.imag, z] for p in _outline(inset, panel)] for inset, z in rings]
    return [
        [upper[i], lower[i], lower[i + 1], upper[i + 1]]
        for upper, lower in pairwise(lines)
        for i in range(len(upper) - 1)
    ]


def _body(capytaine: Any) -> Any:
    def whole(faces: list[list[list[float]]]) -> Any:
        quarter = capytaine.Mesh.from_list_of_faces(faces)
        half = capytaine.ReflectionSymmetricMesh(quarter, plane="xOz")
        return capytaine.ReflectionSymmetricMesh(half, plane="yOz")

    wall = _strips([(0, -DRAUGHT * share**1.7) for share in np.linspace(0, 1, 10)], PANEL)
    insets = WIDTH / 2 * np.linspace(0, 1, 7) ** 1.5
    bottom = _strips([(inset, -DRAUGHT) for inset in insets], 3 * PANEL)
    # The lid keeps the resonances of the water inside the hull out of the coefficients.
    lid = _strips([(inset, 0) for inset in np.linspace(0.1, WIDTH / 2, 14)], 1.4 * PANEL)
    return capytaine.FloatingBody(
        whole(wall + bottom),
        capytaine.rigid_body_dofs(rotation_center=(0, 0, 0)),
        lid_mesh=whole(lid),
        name="pontoon",
    )


def pontoon_coefficients(omega: Array = OMEGA) -> xr.Dataset:
    """A dataset in Capytaine's NetCDF layout, in single precision and without clock times."""
    if find_spec("capytaine") is None:
        raise InputError("computing the pontoon needs Capytaine. Install `stormline[bem]`.")
    import capytaine
    from capytaine.io.xarray import separate_complex_values

    body = _body(capytaine)
    cases = {"omega": omega, "wave_direction": HEADINGS, "radiating_dof": list(body.dofs)}
    solved = capytaine.BEMSolver().fill_dataset(
        xr.Dataset(coords=cases | {"rho": WATER_DENSITY}),
        body,
        hydrostatics=False,
        progress_bar=False,
    )
    dataset = separate_complex_values(solved[KEPT]).astype(np.float32)
    names = {dof: np.array(dataset[dof].values, str) for dof in ("radiating_dof", "influenced_dof")}
    dataset = dataset.assign_coords(names)
    dataset.attrs = {
        "title": f"Stand-in pontoon, {LENGTH:g} x {WIDTH:g} m with a draught of {DRAUGHT:g} m",
        "capytaine_version": capytaine.__version__,
    }
    return dataset
