"""The linear dispersion relation."""

import numpy as np

from stormline.arrays import Array
from stormline.constants import GRAVITY


def wave_number(omega: Array, depth: float = np.inf) -> Array:
    """The root k of ω² = g k tanh(k depth)."""
    deep = np.asarray(omega) ** 2 / GRAVITY
    if np.isinf(depth):
        return deep
    target = np.maximum(deep * depth, np.finfo(float).tiny)
    kd = target / np.sqrt(np.tanh(target))
    for _ in range(5):  # Newton from within 5 % reaches rounding error in four steps
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - target) / (tanh + kd * (1 - tanh**2))
    return kd / depth
