"""The distributions of block maxima, and their maximum likelihood fits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel, log_ndtr

from stormline.arrays import Array, Values
from stormline.distributions.base import Distribution, log_complement
from stormline.distributions.simplex import simplex_search
from stormline.errors import ConvergenceError

SHAPES = (-0.95, 2.0)
"""Below -1 the likelihood has no maximum."""


@dataclass(frozen=True)
class Gev(Distribution):
    """F = exp(-(1 + shape z)^(-1 / shape)) with z = (x - location) / scale."""

    location: Values
    scale: Values
    shape: Values = 0.0

    def reduced(self, x: Values) -> Array:
        """The Gumbel variate y = -ln(-ln F); infinite outside the support."""
        z = np.asarray((x - self.location) / self.scale)
        with np.errstate(divide="ignore", invalid="ignore"):
            curved = np.log1p(np.maximum(self.shape * z, -1)) / self.shape
        return np.where(np.equal(self.shape, 0), z, curved)

    def from_reduced(self, y: Values) -> Array:
        return self.location + self.scale * y * exprel(self.shape * y)

    def log_pdf(self, x: Values) -> Array:
        y = self.reduced(x)
        with np.errstate(invalid="ignore", over="ignore"):
            inside = -np.log(self.scale) - (1 + self.shape) * y - np.exp(-y)
        return np.where(np.isfinite(y), inside, -np.inf)

    def log_sf(self, x: Values) -> Array:
        with np.errstate(over="ignore"):
            return log_complement(-np.exp(-self.reduced(x)))

    def from_normal(self, u: Values) -> Array:
        return self.from_reduced(-np.log(-log_ndtr(u)))


class Gumbel(Gev):
    """F = exp(-exp(-(x - location) / scale))."""

    def __init__(self, location: Values, scale: Values) -> None:
        super().__init__(location, scale)


@dataclass(frozen=True)
class MaximaFit:
    """A fitted distribution of block maxima, with its uncertainty."""

    distribution: Gev
    covariance: Array
    """Of the location, the scale and, for the GEV, the shape: the inverse observed information."""

    @property
    def standard_errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))


def _covariance(deviance: Callable[[Array], float], best: Array, steps: Array) -> Array:
    def curvature(a: Array, b: Array) -> float:
        corners = [deviance(best + s * a + t * b) for s, t in ((1, 1), (1, -1), (-1, 1), (-1, -1))]
        return (corners[0] - corners[1] - corners[2] + corners[3]) / (4 * a.sum() * b.sum())

    information = np.array([[curvature(a, b) for a in np.diag(steps)] for b in np.diag(steps)])
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information).min() <= 0:
        raise ConvergenceError(
            "the likelihood of the maxima has no proper maximum. Use more years, or the Gumbel fit."
        )
    return np.linalg.inv(information)


def _deviance(maxima: Array, shares: Values) -> Callable[[Array], float]:
    """Minus the log likelihood, where a block observed for a share s of its length has F^s."""

    def deviance(parameters: Array) -> float:
        if parameters[1] <= 0:
            return np.inf
        gev = Gev(*parameters)
        log_pdf = gev.log_pdf(maxima)
        if not np.isfinite(log_pdf).all():
            return np.inf
        return -float(np.sum(log_pdf + (1 - shares) * np.exp(-gev.reduced(maxima))))

    return deviance


def fit_gumbel(maxima: Array, shares: Values = 1.0) -> MaximaFit:
    """`shares` is the part of each block that was observed."""
    if np.ptp(maxima) == 0:
        raise ConvergenceError("all maxima are equal, so they cannot be fitted. Check the data.")
    x = maxima - maxima.min()

    def score(scale: float) -> float:
        tilt = shares * np.exp(-x / scale)
        return float(x.mean() - tilt @ x / tilt.sum() - scale)

    scale = brentq(score, 1e-4 * x.mean(), x.mean(), xtol=1e-12 * x.mean())
    location = maxima.min() - scale * np.log(np.mean(shares * np.exp(-x / scale)))
    best = np.array([location, scale])
    covariance = _covariance(_deviance(maxima, shares), best, np.full(2, 1e-4 * scale))
    return MaximaFit(Gumbel(float(location), float(scale)), covariance)


def fit_gev(maxima: Array, shares: Values = 1.0) -> MaximaFit:
    """`shares` is the part of each block that was observed."""
    start = fit_gumbel(maxima, shares).distribution
    deviance = _deviance(start.reduced(maxima), shares)
    result = simplex_search(
        lambda p: deviance(p) if SHAPES[0] < p[2] < SHAPES[1] else np.inf,
        np.array([0.0, 1.0, 0.0]),
        xatol=1e-7,
        fatol=1e-10,
    )
    location, scale, shape = result.x.tolist()
    if not result.success or not SHAPES[0] + 0.01 < shape < SHAPES[1] - 0.01:
        raise ConvergenceError(
            f"the GEV fit to {len(maxima)} maxima did not converge (shape {shape:.2f}). "
            "Use more years, or the Gumbel fit."
        )
    units = np.array([start.scale, start.scale, 1.0])
    covariance = _covariance(deviance, result.x, np.full(3, 1e-4)) * np.outer(units, units)
    gev = Gev(float(start.from_reduced(location)), float(start.scale * scale), shape)
    return MaximaFit(gev, covariance)
