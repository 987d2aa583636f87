"""The direct sampling contour: every tangent cuts off the exceedance probability."""

import numpy as np
from scipy.spatial import HalfspaceIntersection

from stormline.contours.base import Contour, subdivide
from stormline.contours.iform import iform
from stormline.joint.base import JointModel
from stormline.joint.halfspace import halfspace_levels, sphere


def direct_sampling(model: JointModel, return_period: float, points: int = 180) -> Contour:
    """The intersection of `points` half-planes, whose probabilities come from quadrature."""
    dimensions = len(model.free)
    guide = iform(model, return_period)
    if dimensions == 1:
        return guide
    centre = model.from_free(np.zeros(dimensions))[list(model.free)]
    extent = np.ptp(guide.points[:, model.free], axis=0)
    axes = np.eye(dimensions)
    normals = np.unique(np.vstack([sphere(dimensions, points), axes, -axes]).round(12), axis=0)
    levels = halfspace_levels(
        lambda u: (model.from_free(u)[..., model.free] - centre) / extent,
        dimensions,
        normals,
        model.exceedance(return_period),
    )
    halfspaces = np.column_stack([normals, -levels])
    corners = HalfspaceIntersection(halfspaces, np.zeros(dimensions)).intersections
    if dimensions == 2:
        corners = corners[np.argsort(np.arctan2(corners[:, 1], corners[:, 0]))]
        corners = subdivide(np.roll(corners, -np.argmax(corners[:, 0]), axis=0), points)
    return Contour(model.names, model.complete(centre + extent * corners), return_period)
