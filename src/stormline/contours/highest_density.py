"""The highest density contour (Haselsteiner et al. 2017)."""

from stormline.contours.base import Contour, require
from stormline.contours.level_set import envelope, level_set, rarity
from stormline.joint.base import JointModel
from stormline.joint.halfspace import standard_rays


def highest_density(model: JointModel, return_period: float, points: int = 360) -> Contour:
    """The line of constant density that leaves the exceedance probability outside."""
    require(model, (1, 2, 3))
    probability = model.exceedance(return_period)
    rays = standard_rays(len(model.free), probability, density=3)
    (level,) = rays.levels(envelope(rarity(model, rays.nodes))[None], probability)
    return level_set(model, return_period, level, points)
