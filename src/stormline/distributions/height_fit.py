"""Fits of each parametric distribution of Hs, by each method, to weighted values."""

from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr, ndtri

from stormline.arrays import Array
from stormline.distributions.base import Distribution
from stormline.distributions.families import (
    ExponentiatedWeibull,
    Lognormal,
    LognormalWeibull,
    Weibull,
)
from stormline.distributions.simplex import SEARCHES, simplex_search
from stormline.distributions.weibull_fit import FITS, grouped, right_tail_statistic
from stormline.errors import ConvergenceError

Family = Callable[[Array], Distribution]
"""A distribution from three numbers of order 1."""
Search = tuple[Family, list[tuple[float, float]]]
"""A family with the bounds of its numbers."""


def _weibull(x: Array, shares: Array) -> Search:
    mean = shares @ x
    return (
        lambda p: Weibull(mean * np.exp(p[0]), 1.4 * np.exp(p[1]), mean * abs(p[2])),
        [(-5, 2), (-2, 3), (-1, 1)],
    )


def _exponentiated_weibull(x: Array, shares: Array) -> Search:
    mean = shares @ x

    def family(p: Array) -> Distribution:
        """The first number sets the median, which the data fix far better than the scale."""
        shape, exponent = np.exp(p[1]), 2 * np.exp(2 * p[2])
        median = ExponentiatedWeibull(1.0, shape, exponent).from_normal(0.0)
        return ExponentiatedWeibull(mean * np.exp(p[0]) / median, shape, exponent)

    return family, [(-3, 2), (-2, 3), (-1.5, 3.5)]


def _lognormal_weibull(x: Array, shares: Array) -> Search:
    mean = shares @ np.log(x)
    std = np.sqrt(shares @ (np.log(x) - mean) ** 2)

    def family(p: Array) -> Distribution:
        """The tail has the body's probability and density at the threshold, of normal value p[2]."""
        body = Lognormal(mean + std * p[0], std * np.exp(p[1]))
        threshold, hazard = body.from_normal(1 + 3 * p[2]), -log_ndtr(-1 - 3 * p[2])
        shape = threshold * np.exp(body.log_pdf(threshold) + hazard) / hazard
        scale = threshold / hazard ** (1 / shape)
        return LognormalWeibull(body.mu, body.sigma, threshold, scale, shape)

    return family, [(-3, 3), (-2, 2), (-1, 1)]


def _squares(distribution: Distribution, x: Array, shares: Array) -> float:
    """Of the quantiles, weighted by Hs² (after Haselsteiner and Thoben 2020)."""
    fitted = distribution.from_normal(ndtri(np.cumsum(shares) - shares / 2))
    return float((shares * x**2) @ (fitted - x) ** 2 / (shares @ x**4))


FAMILIES = {
    "weibull": _weibull,
    "exponentiated_weibull": _exponentiated_weibull,
    "lognormal_weibull": _lognormal_weibull,
}
LOSSES: dict[str, Callable[[Distribution, Array, Array], float]] = {
    "anderson_darling": lambda d, x, shares: right_tail_statistic(d.log_sf(x), shares),
    "maximum_likelihood": lambda d, x, shares: float(-shares @ d.log_pdf(x)),
    "least_squares": _squares,
}


def fit_height(values: Array, weights: Array, marginal: str, fit: str | None) -> Distribution:
    """`marginal` names the family, and `fit` the method."""
    fit = fit or ("anderson_darling" if marginal == "weibull" else "least_squares")
    if marginal == "weibull" and fit in FITS:
        return FITS[fit](values, weights)
    x, shares = grouped(values, weights)
    family, bounds = FAMILIES[marginal](x, shares)
    point, (lower, upper) = np.zeros(3), np.transpose(bounds)

    def loss(p: Array) -> float:
        return LOSSES[fit](family(np.clip(p, lower, upper)), x, shares)

    for _ in range(SEARCHES):
        result = simplex_search(loss, point, xatol=1e-4, fatol=1e-10)
        point = np.clip(result.x, lower, upper)
    if not result.success or not np.isfinite(result.fun):
        raise ConvergenceError(
            f"the {fit} fit of the {marginal} distribution did not converge. Try another `fit`, or "
            "the `semiparametric` model."
        )
    return family(point)
