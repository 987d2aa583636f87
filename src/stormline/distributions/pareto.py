"""The generalised Pareto distribution and its maximum likelihood fit, one sample or many at once."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import exprel, log_ndtr

from stormline.arrays import Array, Values
from stormline.distributions.base import Distribution
from stormline.errors import ConvergenceError, InputError

FEWEST_EXCEEDANCES = 5
TRIALS = np.array([-12, -8, -6, -4.5, -3.3, -2.4, -1.6, -0.9, -0.2, 0.6, 1.5, 3, 6, 12, 24])
"""Values of ln(1 + θ x_max), with θ = ξ/σ, between which the likelihood's maximum is sought."""


def _log_ratio(y: Array) -> Array:
    """ln(1 + y) / y, which is 1 at 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(y == 0, 1.0, np.log1p(np.maximum(y, -1)) / y)


@dataclass(frozen=True)
class GeneralisedPareto(Distribution):
    """1 - F = (1 + shape (x - location) / scale)^(-1/shape); exponential where the shape is 0."""

    scale: Values
    shape: Values
    location: Values = 0.0

    def log_sf(self, x: Values) -> Array:
        z = np.maximum(x - self.location, 0) / self.scale
        with np.errstate(invalid="ignore"):
            return np.where(np.isposinf(z), -np.inf, -z * _log_ratio(self.shape * z))

    def log_pdf(self, x: Values) -> Array:
        log_sf = self.log_sf(x)
        inside = np.greater_equal(x, self.location) & (log_sf > -np.inf)
        log_density = (1 + self.shape) * np.where(inside, log_sf, 0) - np.log(self.scale)
        return np.where(inside, log_density, -np.inf)

    def from_log_sf(self, log_sf: Values) -> Array:
        """The inverse of `log_sf`."""
        return self.location - self.scale * log_sf * exprel(-self.shape * log_sf)

    def from_normal(self, u: Values) -> Array:
        return self.from_log_sf(log_ndtr(-u))


@dataclass(frozen=True)
class ParetoFit:
    """Standard errors are from the observed information, and hold for independent values."""

    distribution: GeneralisedPareto
    scale_error: Values
    shape_error: Values
    correlation: Values
    """Between the estimates of scale and shape."""


def _profile_slope(t: Array, x: Array, shares: Array) -> Array:
    """d/dθ of the log likelihood per value at its best ξ (Grimshaw 1993), for x_max = 1."""
    theta = np.expm1(t)
    theta = np.where(np.abs(theta) < 1e-7, 1e-7, theta)
    product = theta[:, None] * x
    shape = np.vecdot(shares, np.log1p(product))
    return 1 / theta - (1 + 1 / shape) * np.vecdot(shares, x / (1 + product))


def _best_theta(x: Array, shares: Array) -> Array:
    """The local maximum nearest to the exponential distribution; NaN where there is none."""
    below = np.full(len(x), np.searchsorted(TRIALS, 0) - 1)
    rising = _profile_slope(TRIALS[below], x, shares) > 0
    below -= ~rising
    rows = np.arange(len(x))
    while len(rows):
        ahead = _profile_slope(TRIALS[below[rows] + rising[rows]], x[rows], shares[rows]) > 0
        step = np.where(rising[rows], 1, -1)
        onward = (ahead == rising[rows]) & np.isin(below[rows] + step, range(len(TRIALS) - 1))
        rows = rows[onward]
        below[rows] += step[onward]
    root = find_root(
        lambda t, rows: _profile_slope(t, x[rows.astype(int)], shares[rows.astype(int)]),
        (TRIALS[below], TRIALS[below + 1]),
        args=(np.arange(len(x)),),
        tolerances={"xatol": 1e-8},
    )
    return np.where(root.success, np.expm1(root.x), np.nan)


def _errors(z: Array, weights: Array, shape: Array) -> tuple[Array, Array, Array]:
    """Of ln σ and ξ, and their correlation, from the excesses over the scale."""
    xi = np.where(np.abs(shape) < 1e-4, 1e-4, shape)[:, None]
    ratio = z / (1 + xi * z)
    scales = np.vecdot(weights, (1 + xi) * ratio * (2 - xi * ratio) - 1)
    mixed = np.vecdot(weights, (1 + xi) * ratio**2 - ratio)
    shapes = np.vecdot(
        weights, 2 * (np.log1p(xi * z) / xi - ratio) / xi**2 - (1 + 1 / xi) * ratio**2
    )
    determinant = scales * shapes - mixed**2
    with np.errstate(invalid="ignore"):
        errors = np.sqrt(shapes / determinant), np.sqrt(scales / determinant)
        return *errors, -mixed / np.sqrt(scales * shapes)


def fit_pareto_batch(values: Array, threshold: Values = 0.0, weights: Values = 1.0) -> ParetoFit:
    """Fit each row's values above its threshold; NaN where a row has no maximum with shape > -1.

    `weights` say how often each value counts. The arguments broadcast, so that resamples can be
    one row of values and many rows of weights.
    """
    excess, counts = np.broadcast_arrays(
        np.atleast_2d(values) - np.reshape(threshold, (-1, 1)), weights
    )
    counts = np.where(excess > 0, counts, 0.0)
    used = counts.any(axis=0)
    counts = counts[:, used]
    excess = np.where(counts > 0, excess[:, used], 0.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        largest = excess.max(axis=1, initial=0)
        x, shares = excess / largest[:, None], counts / counts.sum(axis=1, keepdims=True)
        theta = _best_theta(x, shares)
        scale = np.vecdot(shares, x * _log_ratio(theta[:, None] * x))
        scale[(theta * scale <= -1) | (largest == 0)] = np.nan
        log_error, *others = _errors(x / scale[:, None], counts, theta * scale)
    fitted = GeneralisedPareto(scale * largest, theta * scale, threshold)
    return ParetoFit(fitted, fitted.scale * log_error, *others)


def fit_pareto(values: Array, threshold: float = 0.0, weights: Values = 1.0) -> ParetoFit:
    """Maximum likelihood for the values above `threshold`, which becomes the location."""
    count = np.count_nonzero((np.asarray(values) > threshold) & np.greater(weights, 0))
    if count < FEWEST_EXCEEDANCES:
        raise InputError(
            f"only {count} values exceed the threshold of {threshold:.4g}, too few for a "
            "generalised Pareto fit. Lower the threshold, or use a longer record."
        )
    fit = fit_pareto_batch(values, threshold, weights)
    errors = (fit.scale_error, fit.shape_error, fit.correlation)
    scale, shape = (np.asarray(x).item() for x in (fit.distribution.scale, fit.distribution.shape))
    if np.isnan(scale):
        raise ConvergenceError(
            f"the generalised Pareto likelihood of the {count} values above {threshold:.4g} has no "
            "maximum: they crowd against the largest one. Lower the threshold."
        )
    fitted = GeneralisedPareto(scale, shape, float(threshold))
    return ParetoFit(fitted, *(np.asarray(error).item() for error in errors))
