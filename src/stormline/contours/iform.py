"""The inverse FORM contour (Winterstein and Engebretsen 1998)."""

from stormline.contours.base import Contour
from stormline.joint.base import JointModel
from stormline.joint.halfspace import sphere


def iform(model: JointModel, return_period: float, points: int = 360) -> Contour:
    """The image of the sphere of radius β in standard normal space."""
    dimensions = len(model.free)
    directions = sphere(dimensions, points if dimensions <= 2 else 20 * points)
    beta = model.reliability_index(return_period)
    return Contour(model.names, model.from_free(beta * directions), return_period)
