"""The direct sampling contour: every tangent cuts off the exceedance probability."""

import numpy as np

from stormline.contours.base import Contour, contour_of, random_names, require
from stormline.contours.convex import Frame, intersection, shortfall
from stormline.contours.iform import iform
from stormline.joint.base import JointModel
from stormline.joint.halfspace import halfspace_levels, sphere

SHORTFALL = 0.01
WIDEST_SECTOR = 270.0


def direct_sampling(model: JointModel, return_period: float, points: int = 240) -> Contour:
    """The intersection of half-spaces n · x ≤ C(n), with P(n · X > C) = p (Vanem et al., section 1.1).

    The probabilities come from quadrature, so the contour is the same on every run.
    """
    require(model, (1, 2, 3))
    names, free = random_names(model), list(model.free)
    if len(free) == 1:
        return iform(model, return_period)
    guide = model.from_free(model.reliability_index(return_period) * sphere(len(free), 120))
    frame = Frame.of(guide[:, free], model.from_free(np.zeros((1, len(free))))[0, free])
    normals = frame.normals(points)
    levels = halfspace_levels(
        lambda u: frame.inward(model.from_free(u)[..., free]),
        len(free),
        normals,
        model.exceedance(return_period),
    )
    edge, triangles = intersection(normals, levels)
    x = frame.outward(edge)
    x = np.where((guide[:, free] >= 0).all(axis=0), np.maximum(x, 0), x)  # rounding, at Hs = 0
    marginal = frame.outward(levels[0] * normals[0])[0]
    warnings = shortfall(x[:, 0].max(), marginal, names[0], SHORTFALL) + tuple(
        f"{name} spans nearly the whole circle, which a convex contour treats as a straight axis; "
        "prefer iform, or directional bins"
        for name, span in zip(names, np.ptp(x, axis=0), strict=True)
        if name.endswith("direction") and span > WIDEST_SECTOR
    )
    states = model.complete(x)
    return contour_of(model, states, return_period, warnings=warnings, triangles=triangles)
