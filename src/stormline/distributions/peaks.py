"""Distributions of storm peaks, and their fits to many samples at once, one sample a row."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stormline.arrays import Array, Values
from stormline.distributions.base import Distribution
from stormline.distributions.families import Weibull
from stormline.distributions.gev import Gumbel
from stormline.distributions.pareto import GeneralisedPareto, fit_pareto_batch

Parameters = tuple[Values, Values, Values]
"""Location, scale and shape; NaN where a fit has no answer."""
NEWTON_STEPS = 50


@dataclass(frozen=True)
class Family:
    """A family of distributions, and the two ways to fit it."""

    build: Callable[[Values, Values, Values], Distribution]
    """From location, scale and shape."""
    by_likelihood: Callable[[Array, float], Parameters]
    """From samples and the threshold that they lie above."""
    shapes: Array
    """Those that least squares chooses from."""

    @property
    def has_shape(self) -> bool:
        """If so, the distribution also has a lower end, at its location."""
        return len(self.shapes) > 1

    def by_least_squares(self, samples: Array) -> Parameters:
        """Height against the reduced variate at Gringorten's positions, with the shape that fits best."""
        count = samples.shape[1]
        above = 1 - (np.arange(1, count + 1) - 0.44) / (count + 0.12)
        reduced = self.build(0.0, 1.0, self.shapes[:, None]).exceeded_with(above[None])
        centred = reduced - reduced.mean(axis=1, keepdims=True)
        size = np.linalg.norm(centred, axis=1)
        explained = np.sort(samples, axis=1) @ (centred.T / size)
        best = explained.argmax(axis=1)
        scale = explained.max(axis=1) / size[best]
        return samples.mean(axis=1) - scale * reduced.mean(axis=1)[best], scale, self.shapes[best]


def _gumbel_likelihood(samples: Array, counted: Array) -> tuple[Array, Array]:
    """Location and scale from the `counted` values, by Newton's method on the scale's equation."""
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = counted / counted.sum(axis=1, keepdims=True)
        least = np.where(counted, samples, np.inf).min(axis=1)
        x = np.where(counted, samples - least[:, None], 0)
        mean = np.vecdot(shares, x)
        scale = np.sqrt(6 * (np.vecdot(shares, x**2) - mean**2)) / np.pi
        for _ in range(NEWTON_STEPS):
            tilt = shares * np.exp(-x / scale[:, None])
            total = tilt.sum(axis=1)
            first, second = np.vecdot(tilt, x) / total, np.vecdot(tilt, x**2) / total
            step = (mean - first - scale) / (1 + (second - first**2) / scale**2)
            scale = np.maximum(scale + step, scale / 2)
            if not (unsettled := np.abs(step) > 1e-9 * scale).any():
                break
        scale[unsettled] = np.nan
        return least - scale * np.log(total), scale


def _gumbel(samples: Array, threshold: float) -> Parameters:
    return *_gumbel_likelihood(samples, np.ones(samples.shape, dtype=bool)), 0.0


def _weibull(samples: Array, threshold: float) -> Parameters:
    """Minus the log of a Weibull excess has a Gumbel distribution."""
    above = samples > threshold
    location, scale = _gumbel_likelihood(-np.log(np.where(above, samples - threshold, 1)), above)
    return threshold, np.exp(-location), 1 / scale


def _pareto(samples: Array, threshold: float) -> Parameters:
    fitted = fit_pareto_batch(samples, threshold).distribution
    return threshold, fitted.scale, fitted.shape


FAMILIES = {
    "gumbel": Family(lambda location, scale, _: Gumbel(location, scale), _gumbel, np.zeros(1)),
    "weibull": Family(
        lambda location, scale, shape: Weibull(scale, shape, location),
        _weibull,
        np.geomspace(0.5, 5, 400),
    ),
    "generalised_pareto": Family(
        lambda location, scale, shape: GeneralisedPareto(scale, shape, location),
        _pareto,
        np.linspace(-1, 0.6, 641),
    ),
}
