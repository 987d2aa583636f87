"""The distribution of the largest response, from one random maximum in each sea state.

If a response has Weibull peaks, some power of its largest value is Gumbel. With G standard Gumbel,

    ln(maximum + shift) = centre + spread * standardised[ln(1 + c G) / c].

For n peaks about a zero mean, c = 1 / ln n whatever the Weibull shape. Taking c = 0, a Gumbel law
for the logarithm, would overstate the tail. The centre, the log of the spread and -c are each a
surface, so that their uncertainty reaches the answer and guides the next runs.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import minimize

from stormline.arrays import Array, Values
from stormline.response.base import Extremes
from stormline.response.features import Features
from stormline.response.gaussian_process import GaussianProcess, fit_process
from stormline.response.outputs import Outputs
from stormline.response.surfaces import Surface, Warp

CURVATURE, CURVATURE_SPREAD = 0.11, 0.04
"""The prior of c: about 0.07 for a Gumbel maximum, and 0.14 for a thousand Rayleigh peaks."""
CURVATURES = np.linspace(0.01, 0.3, 30)
SLOPE_SPREAD = 0.35
"""The prior standard deviation of the slope of ln(spread) along each coordinate."""
SPREAD_NOISE, CURVATURE_NOISE = 0.8, 0.7
"""The variance that one maximum leaves in ln(spread) and in c: about the inverse information."""


@cache
def _moments() -> tuple[Array, Array]:
    """The mean and standard deviation of ln(1 + c G) / c at each of `CURVATURES`."""
    gumbel = np.linspace(-3, 25, 1401)
    weights = np.exp(-gumbel - np.exp(-gumbel))
    values = np.log1p(CURVATURES[:, None] * gumbel) / CURVATURES[:, None]
    mean = np.average(values, axis=1, weights=weights)
    return mean, np.sqrt(np.average(values**2, axis=1, weights=weights) - mean**2)


def _standard(curvature: Values) -> tuple[Array, Array]:
    mean, std = _moments()
    return np.interp(curvature, CURVATURES, mean), np.interp(curvature, CURVATURES, std)


@dataclass(frozen=True)
class PowerGumbelExtremes(Extremes):
    """maximum + shift = mode (1 + c G)^(scale / c)."""

    mode: Array
    scale: Array
    curvature: Array
    shift: Array

    def log_cdf(self, level: Values) -> Array:
        ratio = np.maximum((level + self.shift) / self.mode, 1e-300)
        power = np.minimum(self.curvature / self.scale * np.log(ratio), 50)
        return -np.exp(-np.expm1(power) / self.curvature)

    def quantile(self, log_probability: Values) -> Array:
        base = np.maximum(1 - self.curvature * np.log(-log_probability), 0)
        return self.mode * base ** (self.scale / self.curvature) - self.shift


def scatter_extremes(out: Outputs, shift: float) -> PowerGumbelExtremes:
    curvature = -out["tail"]
    mean, std = _standard(curvature)
    scale, centre = out["spread"] / std, np.maximum(out["centre"] + shift, 1e-100)
    return PowerGumbelExtremes(centre * np.exp(-scale * mean), scale, curvature, shift + 0 * scale)


def _log_density(residual: Array, curvature: float) -> Array:
    """Of a standardised residual. A little of a wide law keeps one wild run from ruling the fit."""
    mean, std = _standard(curvature)
    power = np.minimum(curvature * (mean + std * residual), 20)
    gumbel = np.expm1(power) / curvature
    wide = np.log(1e-3 / (3 * np.pi)) - np.log1p((residual / 3) ** 2)
    return np.logaddexp(np.log(std) + power - gumbel - np.exp(-gumbel), wide)


def _fit_spread(x: Array, centre: GaussianProcess) -> tuple[Array, float]:
    """The coefficients of ln(spread), and c, from the leave-one-out residuals."""
    mean, std = centre.leave_one_out()
    noise_share = np.minimum(centre.noise / std**2, 1)
    residual = (centre.z - mean) * np.sqrt(noise_share)
    basis = np.column_stack([np.ones(len(x)), x])

    def cost(theta: Array) -> float:
        log_spread = basis @ theta[:-1]
        density = _log_density(residual * np.exp(-log_spread), theta[-1]) - log_spread
        prior = np.r_[theta[1:-1] / SLOPE_SPREAD, (theta[-1] - CURVATURE) / CURVATURE_SPREAD]
        return float(0.5 * prior @ prior - noise_share @ density)

    start = np.r_[0.5 * np.log(centre.noise.mean()), np.zeros(x.shape[1]), CURVATURE]
    bounds = [(start[0] - 3, start[0] + 3), *[(-3, 3)] * x.shape[1], CURVATURES[[0, -1]]]
    theta = minimize(cost, start, bounds=bounds, method="L-BFGS-B").x
    return theta[:-1], theta[-1]


def _linear(x: Array, coefficients: Array, prior: Array, noise: float) -> GaussianProcess:
    """The linear model with these posterior coefficients, and the uncertainty that `x` leaves."""
    basis = np.column_stack([np.ones(len(x)), x])
    pull = np.divide(np.r_[0, coefficients[1:]], prior**2, where=prior > 0, out=0 * prior)
    z = basis @ coefficients + noise * np.linalg.pinv(basis.T) @ pull
    lengths = np.ones(x.shape[1])
    return GaussianProcess(x, z, np.full(len(x), noise), coefficients[0], prior, 0.0, lengths)


def fit_scatter(y: Array, x: Array, features: Features, kernel: str) -> dict[str, Surface]:
    """The three surfaces. The centre is refitted with the noise that the spread implies."""
    small = y.min() <= 1e-3 * y.max()
    warp = Warp(1, float(0.3 * np.ptp(y) - y.min()) if small else 0.0)
    shape = np.ones(len(y))
    for _ in range(2):
        centre = fit_process(x, warp.forward(y), features.groups, features.lengths, kernel, shape)
        coefficients, curvature = _fit_spread(x, centre)
        shape = np.exp(2 * x @ coefficients[1:])
    slopes = np.ones(x.shape[1])
    spread = _linear(x, coefficients, np.r_[1, SLOPE_SPREAD * slopes], SPREAD_NOISE)
    tail = _linear(
        x, np.r_[-curvature, 0 * slopes], np.r_[CURVATURE_SPREAD, 0 * slopes], CURVATURE_NOISE
    )
    return {
        "centre": Surface(centre, warp),
        "spread": Surface(spread, Warp(1, highest=2)),
        "tail": Surface(tail, Warp(lowest=-CURVATURES[-1], highest=-CURVATURES[0])),
    }
