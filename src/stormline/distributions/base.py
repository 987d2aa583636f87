"""What every univariate distribution offers."""

from abc import ABC, abstractmethod

import numpy as np
from scipy.special import ndtri_exp

from stormline.arrays import Array, Values

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def log_complement(log_probability: Values) -> Array:
    """ln(1 - p) from ln p, accurate at both ends."""
    log_p = np.asarray(log_probability, dtype=float)
    with np.errstate(divide="ignore"):
        return np.where(log_p > -np.log(2), np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


class Distribution(ABC):
    """A univariate distribution. Parameters may be arrays, which broadcast against the argument."""

    @abstractmethod
    def log_pdf(self, x: Values) -> Array:
        """Log density; minus infinity outside the support."""

    @abstractmethod
    def log_sf(self, x: Values) -> Array:
        """Log probability of exceeding `x`."""

    @abstractmethod
    def from_normal(self, u: Values) -> Array:
        """The quantile with the same probability as the standard normal value `u`."""

    def to_normal(self, x: Values) -> Array:
        """The inverse of `from_normal`."""
        return -ndtri_exp(self.log_sf(x))

    def exceeded_with(self, probability: Values) -> Array:
        """The value exceeded with `probability`."""
        return self.from_normal(-ndtri_exp(np.log(probability)))
