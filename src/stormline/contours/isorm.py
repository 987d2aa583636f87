"""The inverse SORM contour (Chai and Leira 2018)."""

import numpy as np
from scipy.special import chdtri

from stormline.contours.base import Contour
from stormline.contours.iform import sphere_contour
from stormline.joint.base import JointModel


def isorm(model: JointModel, return_period: float, points: int = 360) -> Contour:
    """The sphere in normal space that leaves the exceedance probability outside: P(χ²ₙ > r²) = p."""
    radius = np.sqrt(chdtri(len(model.free), model.exceedance(return_period)))
    return sphere_contour(model, return_period, float(radius), points)
