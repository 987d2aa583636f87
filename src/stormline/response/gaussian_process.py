"""Gaussian-process regression with a nugget (Rasmussen and Williams 2006, chapters 2 and 5).

    z(x) = trend(x) + f(x) + noise,    cov(f(x), f(x')) = amplitude² k(|(x - x') / lengths|)

The trend's coefficients have a wide normal prior and are integrated out. The hyperparameters
maximise the marginal likelihood times weak priors, which a handful of runs cannot do without.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from stormline.arrays import Array

JITTER = 1e-9
"""The least noise variance, over the variance of the data."""
TREND = 3.0
"""The prior standard deviation of each trend coefficient, over that of the data."""
LENGTH_SPREAD, AMPLITUDE_SPREAD, NUGGET_SPREAD = 1.0, 1.5, 2.0
"""The standard deviations of the priors, in logs."""
EVIDENCE_FOR_NOISE = 1.5
"""The log posterior that a nugget must gain before the data are taken to be noisy."""
BLOCK = 200_000
"""Kernel entries held at once."""


def _matern(square: Array) -> tuple[Array, Array]:
    r = np.sqrt(5 * square)
    decay = np.exp(-r)
    return (1 + r + r * r / 3) * decay, 5 / 3 * (1 + r) * decay


def _radial_basis(square: Array) -> tuple[Array, Array]:
    value = np.exp(-0.5 * square)
    return value, value


KERNELS: dict[str, Callable[[Array], tuple[Array, Array]]] = {
    "matern": _matern,
    "rbf": _radial_basis,
}
"""k and -2 dk/d(r²) of the squared distance: Matérn 5/2, and Vanem et al.'s eq. 2."""


@dataclass(frozen=True)
class GaussianProcess:
    """The posterior, given `z` at the rows of `x`."""

    x: Array
    z: Array
    noise: Array
    """The variance of each observation."""
    level: float
    """The prior mean."""
    trend: Array
    """The prior standard deviations of the constant and of the slope along each column."""
    amplitude: float
    lengths: Array
    kernel: str = "matern"

    def _basis(self, x: Array) -> Array:
        return np.column_stack([np.ones(len(x)), x]) * self.trend

    def _prior(self, a: Array, b: Array) -> Array:
        square = cdist(a / self.lengths, b / self.lengths, "sqeuclidean")
        smooth = self.amplitude**2 * KERNELS[self.kernel](square)[0]
        return smooth + self._basis(a) @ self._basis(b).T

    @cached_property
    def _whitening(self) -> Array:
        """L⁻¹, where L Lᵀ is the covariance of the observations."""
        factor = np.linalg.cholesky(self._prior(self.x, self.x) + np.diag(self.noise))
        return solve_triangular(factor, np.eye(len(self.z)), lower=True)

    @cached_property
    def _weights(self) -> Array:
        return self._whitening.T @ (self._whitening @ (self.z - self.level))

    @property
    def constant(self) -> bool:
        """Whether the process is known to equal `level` everywhere."""
        return not (self.amplitude or self.trend.any())

    def _blocks(self, x: Array) -> list[Array]:
        return np.array_split(x, 1 + len(x) * len(self.z) // BLOCK)

    def mean(self, x: Array) -> Array:
        if self.constant:
            return np.full(len(x), self.level)
        parts = [self._prior(block, self.x) @ self._weights for block in self._blocks(x)]
        return self.level + np.concatenate(parts)

    def predict(self, x: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation, without the noise."""
        if self.constant:
            return self.mean(x), np.zeros(len(x))
        means, variances = [], []
        for block in self._blocks(x):
            cross = self._prior(block, self.x)
            prior = self.amplitude**2 + np.sum(self._basis(block) ** 2, axis=1)
            means.append(self.level + cross @ self._weights)
            variances.append(prior - np.sum((cross @ self._whitening.T) ** 2, axis=1))
        return np.concatenate(means), np.sqrt(np.maximum(np.concatenate(variances), 0))

    def covariance(self, x: Array) -> Array:
        explained = self._prior(x, self.x) @ self._whitening.T
        return self._prior(x, x) - explained @ explained.T

    def leave_one_out(self) -> tuple[Array, Array]:
        """Each observation's mean and standard deviation given the others (their eq. 5.12)."""
        if self.constant:
            return self.z, np.zeros(len(self.z))
        precision = np.sum(self._whitening**2, axis=0)
        return self.z - self._weights / precision, precision**-0.5


@dataclass(frozen=True)
class _Evidence:
    """The posterior of θ = log(lengths, amplitude, nugget), for data scaled to unit variance."""

    squares: Array
    """Squared differences between the rows, by variable."""
    z: Array
    fixed: Array
    """The covariance that θ does not change."""
    noise_shape: Array
    centre: Array
    spread: Array
    kernel: str

    def cost(self, theta: Array) -> tuple[float, Array]:
        """Minus the log posterior, and its gradient (Rasmussen and Williams 2006, eq. 5.9)."""
        inverse_squares, (signal, nugget) = np.exp(-2 * theta[:-2]), np.exp(2 * theta[-2:])
        value, slope = KERNELS[self.kernel](self.squares @ inverse_squares)
        factor = np.linalg.cholesky(
            signal * value + self.fixed + np.diag(nugget * self.noise_shape)
        )
        whitening = solve_triangular(factor, np.eye(len(self.z)), lower=True, check_finite=False)
        inverse = whitening.T @ whitening
        weights = inverse @ self.z
        misfit = inverse - np.outer(weights, weights)
        gradient = np.r_[
            0.5 * signal * inverse_squares * np.tensordot(misfit * slope, self.squares, 2),
            signal * np.sum(misfit * value),
            nugget * np.diag(misfit) @ self.noise_shape,
        ]
        prior = (theta - self.centre) / self.spread
        cost = 0.5 * (self.z @ weights + prior @ prior) + np.log(np.diag(factor)).sum()
        return float(cost), gradient + prior / self.spread

    def best(self) -> tuple[float, Array]:
        """The better of two searches, from the prior's lengths and from shorter ones."""
        bounds = list(
            zip(self.centre - 3 * self.spread, self.centre + 4 * self.spread, strict=True)
        )
        bounds[-2:] = [(-8, 3), (-9, 1)]
        shorter = self.centre - np.r_[np.ones(len(self.centre) - 2), 1, 1]
        found = [
            minimize(self.cost, start, jac=True, bounds=bounds, method="L-BFGS-B", tol=1e-6)
            for start in (self.centre, shorter)
        ]
        winner = min(found, key=lambda result: result.fun)
        return winner.fun, winner.x


def fit_process(
    x: Array,
    z: Array,
    groups: Array,
    lengths: Array,
    kernel: str = "matern",
    noise_shape: Array | None = None,
) -> GaussianProcess:
    """Fit the hyperparameters. Column j of `x` has length scale `groups[j]`, a priori `lengths`.

    With `noise_shape`, the noise variances are proportional to it. Without, they are equal, and
    nil unless the data show otherwise.
    """
    level, spread, count = float(z.mean()), float(z.std()), len(z)
    trend = np.full(x.shape[1] + 1, TREND)
    if spread <= 1e-10 * max(abs(level), 1):
        return GaussianProcess(
            x, z, np.zeros(count), level, 0 * trend, 0.0, lengths[groups], kernel
        )
    squares = (x[:, None] - x) ** 2 @ np.eye(len(lengths))[groups]
    fixed = TREND**2 * (1 + x @ x.T) + JITTER * np.eye(count)
    centre = np.log(np.r_[lengths, 0.5, 0.05])
    spreads = np.r_[np.full(len(lengths), LENGTH_SPREAD), AMPLITUDE_SPREAD, NUGGET_SPREAD]
    shapes = [np.zeros(count), np.ones(count)] if noise_shape is None else [noise_shape]
    fits = []
    for shape in shapes:
        evidence = _Evidence(squares, (z - level) / spread, fixed, shape, centre, spreads, kernel)
        cost, theta = evidence.best()
        fits.append((cost + EVIDENCE_FOR_NOISE * shape.any(), np.exp(theta), shape))
    _, (*found, amplitude, nugget), shape = min(fits, key=lambda fit: fit[0])
    noise = spread**2 * (nugget**2 * shape + JITTER)
    return GaussianProcess(
        x, z, noise, level, spread * trend, spread * amplitude, np.array(found)[groups], kernel
    )
