"""The parametric families of conditional joint models."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, xlogy

from stormline.arrays import Array, Values
from stormline.distributions.base import LOG_ROOT_TWO_PI, Distribution, log_complement


@dataclass(frozen=True)
class Weibull(Distribution):
    """1 - F = exp(-((x - location) / scale)^shape)."""

    scale: Values
    shape: Values
    location: Values = 0.0

    def _reduced(self, x: Values) -> Array:
        return np.maximum(x - self.location, 0) / self.scale

    def log_pdf(self, x: Values) -> Array:
        z = self._reduced(x)
        inside = np.log(self.shape / self.scale) + xlogy(self.shape - 1, z) - z**self.shape
        return np.where(z > 0, inside, -np.inf)

    def log_sf(self, x: Values) -> Array:
        return -(self._reduced(x) ** self.shape)

    def from_normal(self, u: Values) -> Array:
        return self.location + self.scale * (-log_ndtr(-u)) ** (1 / self.shape)


@dataclass(frozen=True)
class ExponentiatedWeibull(Distribution):
    """F = (1 - exp(-(x / scale)^shape))^exponent."""

    scale: Values
    shape: Values
    exponent: Values

    def _log_cdf(self, x: Values) -> Array:
        return self.exponent * log_complement(Weibull(self.scale, self.shape).log_sf(x))

    def log_pdf(self, x: Values) -> Array:
        with np.errstate(invalid="ignore"):
            factor = np.log(self.exponent) + (1 - 1 / self.exponent) * self._log_cdf(x)
            inside = factor + Weibull(self.scale, self.shape).log_pdf(x)
        return np.where(np.greater(x, 0), inside, -np.inf)

    def log_sf(self, x: Values) -> Array:
        return log_complement(self._log_cdf(x))

    def from_normal(self, u: Values) -> Array:
        return self.scale * (-log_complement(log_ndtr(u) / self.exponent)) ** (1 / self.shape)


@dataclass(frozen=True)
class Normal(Distribution):
    mu: Values
    sigma: Values

    def log_pdf(self, x: Values) -> Array:
        return -0.5 * self.to_normal(x) ** 2 - np.log(self.sigma) - LOG_ROOT_TWO_PI

    def log_sf(self, x: Values) -> Array:
        return log_ndtr(-self.to_normal(x))

    def to_normal(self, x: Values) -> Array:
        return np.asarray((x - self.mu) / self.sigma)

    def from_normal(self, u: Values) -> Array:
        return np.asarray(self.mu + self.sigma * u)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """ln x is normal with mean `mu` and standard deviation `sigma`."""

    mu: Values
    sigma: Values

    def log_pdf(self, x: Values) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            inside = -0.5 * self.to_normal(x) ** 2 - np.log(self.sigma * x) - LOG_ROOT_TWO_PI
        return np.where(np.greater(x, 0), inside, -np.inf)

    def log_sf(self, x: Values) -> Array:
        return log_ndtr(-self.to_normal(x))

    def to_normal(self, x: Values) -> Array:
        with np.errstate(divide="ignore"):
            return (np.log(np.maximum(x, 0)) - self.mu) / self.sigma

    def from_normal(self, u: Values) -> Array:
        return np.exp(self.mu + self.sigma * u)


@dataclass(frozen=True)
class LognormalWeibull(Distribution):
    """Lognormal up to `threshold` and Weibull above it (Haver and Nyhus 1986).

    Published parameters are rounded, so the two parts rarely meet exactly. The Weibull tail is
    kept as stated and the lognormal body is scaled to meet it.
    """

    mu: Values
    sigma: Values
    threshold: Values
    scale: Values
    shape: Values

    @property
    def _body(self) -> Lognormal:
        return Lognormal(self.mu, self.sigma)

    @property
    def _tail(self) -> Weibull:
        return Weibull(self.scale, self.shape)

    @property
    def body_factor(self) -> Array:
        """What the lognormal probabilities are multiplied by; 1 where the parts meet."""
        return ndtr(self._tail.to_normal(self.threshold)) / ndtr(
            self._body.to_normal(self.threshold)
        )

    def log_pdf(self, x: Values) -> Array:
        body = self._body.log_pdf(x) + np.log(self.body_factor)
        return np.where(np.less_equal(x, self.threshold), body, self._tail.log_pdf(x))

    def log_sf(self, x: Values) -> Array:
        below = self.body_factor * ndtr(self._body.to_normal(np.minimum(x, self.threshold)))
        return np.where(np.less_equal(x, self.threshold), np.log1p(-below), self._tail.log_sf(x))

    def from_normal(self, u: Values) -> Array:
        joint = self._tail.to_normal(self.threshold)
        below = ndtr(np.minimum(u, joint)) / self.body_factor
        body = self._body.from_normal(ndtri(below))
        return np.where(u <= joint, body, self._tail.from_normal(u))


@dataclass(frozen=True)
class Triangular(Distribution):
    lower: Values
    mode: Values
    upper: Values

    def log_pdf(self, x: Values) -> Array:
        x = np.asarray(x, dtype=float)
        with np.errstate(divide="ignore", invalid="ignore"):
            rising = (x - self.lower) / (self.mode - self.lower)
            falling = (self.upper - x) / (self.upper - self.mode)
            height = np.maximum(np.fmin(rising, falling), 0)
            return np.log(2 * height / (self.upper - self.lower))

    def log_sf(self, x: Values) -> Array:
        x = np.clip(x, self.lower, self.upper)
        width = self.upper - self.lower
        with np.errstate(divide="ignore", invalid="ignore"):
            below = (x - self.lower) ** 2 / (width * (self.mode - self.lower))
            above = (self.upper - x) ** 2 / (width * (self.upper - self.mode))
            return np.where(x < self.mode, np.log1p(-below), np.log(np.nan_to_num(above)))

    def from_normal(self, u: Values) -> Array:
        width = self.upper - self.lower
        left = self.lower + np.sqrt(ndtr(u) * width * (self.mode - self.lower))
        right = self.upper - np.sqrt(ndtr(-u) * width * (self.upper - self.mode))
        return np.where(left < self.mode, left, right)


@dataclass(frozen=True)
class Uniform(Distribution):
    lower: Values
    upper: Values

    def log_pdf(self, x: Values) -> Array:
        inside = np.greater_equal(x, self.lower) & np.less_equal(x, self.upper)
        return np.where(inside, -np.log(self.upper - self.lower), -np.inf)

    def log_sf(self, x: Values) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(np.clip((self.upper - x) / (self.upper - self.lower), 0, 1))

    def from_normal(self, u: Values) -> Array:
        return self.lower + ndtr(u) * (self.upper - self.lower)


@dataclass(frozen=True)
class Constant(Distribution):
    """No randomness: the variable is `value`, and adds nothing to a joint density."""

    value: Values

    def log_pdf(self, x: Values) -> Array:
        return np.zeros(np.shape(x))

    def log_sf(self, x: Values) -> Array:
        return np.where(np.less(x, self.value), 0.0, -np.inf)

    def to_normal(self, x: Values) -> Array:
        return np.zeros(np.shape(x))

    def from_normal(self, u: Values) -> Array:
        return self.value + np.zeros(np.shape(u))
