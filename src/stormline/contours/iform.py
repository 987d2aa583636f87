"""The inverse FORM contour (Winterstein and Engebretsen 1998)."""

from stormline.contours.base import Contour, contour_of, directions, facets
from stormline.joint.base import JointModel


def sphere_contour(model: JointModel, return_period: float, radius: float, points: int) -> Contour:
    """The image of the sphere of `radius` in standard normal space."""
    towards = directions(len(model.free), points)
    states = model.from_free(radius * towards)
    return contour_of(model, states, return_period, radius=radius, triangles=facets(towards))


def iform(model: JointModel, return_period: float, points: int = 360) -> Contour:
    """The sphere of radius β: each tangent in normal space cuts off the exceedance probability."""
    return sphere_contour(model, return_period, model.reliability_index(return_period), points)
