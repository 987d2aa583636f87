"""Fits of the three-parameter Weibull distribution to weighted values. The location is never negative."""

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gamma

from stormline.arrays import Array
from stormline.distributions.families import Weibull
from stormline.distributions.simplex import SEARCHES, simplex_search
from stormline.errors import ConvergenceError

GROUPS = 4000
SHAPES = (0.2, 50.0)


def grouped(values: Array, weights: Array) -> tuple[Array, Array]:
    """Ascending values and their shares, those within 1/4000 of the range merged at their mean."""
    index = ((values - values.min()) * (GROUPS / np.ptp(values))).astype(int)
    total = np.bincount(index, weights)
    filled = total > 0
    return np.bincount(index, weights * values)[filled] / total[filled], total[filled] / total.sum()


def right_tail_statistic(log_sf: Array, shares: Array) -> float:
    """The right-tail second-order Anderson-Darling statistic over n, for ascending grouped values.

    For single values it is 2 Σ ln(1 - F_i) + (1/n) Σ (2i - 1) / (1 - F_{n+1-i}), divided by n.
    """
    at_or_above = np.cumsum(shares[::-1])[::-1]
    ranks = shares * (2 * at_or_above - shares)
    return float(2 * shares @ log_sf + ranks @ np.exp(np.minimum(-log_sf, 600)))


def by_anderson_darling(values: Array, weights: Array) -> Weibull:
    """Least right-tail statistic (Vanem et al., section 2.1). Values may lie below the location."""
    x, shares = grouped(values, weights)
    start = by_moments(x, shares)
    unit = float(start.scale)

    def weibull(p: Array) -> Weibull:
        return Weibull(unit * float(np.exp(p[0])), float(np.exp(p[1])), unit * abs(float(p[2])))

    def loss(p: Array) -> float:
        return right_tail_statistic(weibull(p).log_sf(x), shares)

    point = np.array([0.0, np.log(start.shape), start.location / unit])
    for _ in range(SEARCHES):
        result = simplex_search(loss, point, xatol=1e-6, fatol=1e-12, maxfev=5000)
        point = result.x
    if not result.success:
        raise ConvergenceError(
            "the Anderson-Darling fit of the Weibull distribution did not converge. "
            "Try `fit: moments`, or another model."
        )
    return weibull(point)


def _standard_moments(shape: float) -> tuple[float, float, float]:
    g1, g2, g3 = gamma(1 + np.arange(1, 4) / shape)
    std = np.sqrt(g2 - g1**2)
    return g1, std, (g3 - 3 * g1 * g2 + 2 * g1**3) / std**3


def by_moments(values: Array, weights: Array) -> Weibull:
    """Mean, variance and skewness; the first two alone where the location would be negative."""
    mean = np.average(values, weights=weights)
    std = np.sqrt(np.average((values - mean) ** 2, weights=weights))
    skewness = np.average((values - mean) ** 3, weights=weights) / std**3
    try:
        shape = brentq(lambda k: _standard_moments(k)[2] - skewness, *SHAPES)
        unit_mean, unit_std, _ = _standard_moments(shape)
        location = mean - std * unit_mean / unit_std
        if location < 0:
            shape = brentq(lambda k: np.divide(*_standard_moments(k)[:2]) - mean / std, *SHAPES)
            location = 0.0
    except ValueError:
        raise ConvergenceError(
            f"no Weibull distribution has the data's skewness of {skewness:.3g}. "
            "Check the data, or choose another model."
        ) from None
    return Weibull(float(std / _standard_moments(shape)[1]), float(shape), float(location))


def by_likelihood(values: Array, weights: Array) -> Weibull:
    """Maximum likelihood, profiled over a location between zero and the smallest value."""
    x, index = np.unique(values, return_inverse=True)
    shares = np.bincount(index, weights) / weights.sum()

    def profile(location: float) -> Weibull:
        log_z = np.log((x - location) / x[-1])

        def score(shape: float) -> float:
            tilted = shares * np.exp(shape * log_z)
            return float(1 / shape + shares @ log_z - tilted @ log_z / tilted.sum())

        shape = brentq(score, 0.02, 500)
        scale = x[-1] * (shares @ np.exp(shape * log_z)) ** (1 / shape)
        return Weibull(float(scale), float(shape), float(location))

    result = minimize_scalar(
        lambda location: -shares @ profile(location).log_pdf(x),
        bounds=(0, x[0] * (1 - 1e-9)),
        options={"xatol": 1e-8 * x[0]},
    )
    fitted = profile(result.x)
    if not result.success or fitted.shape <= 1:
        raise ConvergenceError(
            "the Weibull likelihood has no maximum for these data: it grows without limit as the "
            "location nears the smallest value. Use `fit: anderson_darling` or `fit: moments`."
        )
    return fitted


FITS = {
    "anderson_darling": by_anderson_darling,
    "maximum_likelihood": by_likelihood,
    "moments": by_moments,
}
