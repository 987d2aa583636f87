"""Directional spreading."""

import numpy as np
from scipy.special import gammaln

from stormline.arrays import Array, Values


def cos_2s(angle: Values, s: Values) -> Array:
    """The density proportional to cos^2s(angle / 2), per radian from the mean direction."""
    scale = np.exp(gammaln(s + 1) - gammaln(s + 0.5)) / (2 * np.sqrt(np.pi))
    return scale * np.abs(np.cos(angle / 2)) ** (2 * s)
