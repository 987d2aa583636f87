"""Directional spreading."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import gammaln

from stormline.arrays import Array, Values


def cos_2s(angle: Values, s: Values) -> Array:
    """The density proportional to cos^2s(angle / 2), per radian from the mean direction."""
    scale = np.exp(gammaln(s + 1) - gammaln(s + 0.5)) / (2 * np.sqrt(np.pi))
    return scale * np.abs(np.cos(angle / 2)) ** (2 * s)


def cos_2s_harmonics(s: float, order: int) -> Array:
    """2π c_k for k = 0 to `order`, where the density is Σ c_k exp(ikθ) (Giske 2017, eq. 2.16).

    Γ²(s + 1) / (Γ(s - k + 1) Γ(s + k + 1)) is built as a product, which holds for any real s.
    """
    k = np.arange(1, order + 1)
    return np.concatenate([[1.0], np.cumprod((s - k + 1) / (s + k))])


def cos_2s_tails(s: float, order: int) -> Array:
    """Σ |2π c_k| over k > n, for n = 0 to `order`.

    Above s the terms telescope: their sum beyond n is |2π c_n| (n - s) / 2s.
    """
    last = max(order, int(np.ceil(s)))
    sizes = np.abs(cos_2s_harmonics(s, last))
    beyond = sizes[last] * (last - s) / (2 * s) if s else 0.0
    return np.cumsum(np.append(beyond, sizes[:0:-1]))[::-1][: order + 1]


def spreading_parameter(settings: Mapping[str, Any], omega: Array) -> Array:
    """s(ω) from a study's `spreading:`: a constant, or linear between its `frequencies`."""
    return np.interp(omega, settings.get("frequencies", [0]), np.atleast_1d(settings["s"]))
