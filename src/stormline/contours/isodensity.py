"""The isodensity contour (Vanem et al., section 1.1)."""

import numpy as np

from stormline.contours.base import Contour, require
from stormline.contours.level_set import level_set, rarity
from stormline.joint.base import JointModel


def isodensity(model: JointModel, return_period: float, points: int = 360) -> Contour:
    """The line of constant density through the return value of Hs and the median period there."""
    require(model, (1, 2, 3), hs_first=True)
    reference = model.reliability_index(return_period) * np.eye(1, len(model.free))
    (level,) = rarity(model, reference)
    return level_set(model, return_period, level, points)
