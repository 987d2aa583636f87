"""The largest value of a non-Gaussian process from its four moments (Winterstein 1988).

The standardised response is an increasing function of a standard Gaussian process u:

    softening   z = κ [y + c3 (y² - 1) + c4 (y³ - 3y)]
    hardening   u = y + h (y³ - 3y),   h = (3 - kurtosis) / 24

With a kurtosis of 3 or more, y is u, and c3 and c4 give z the skewness and kurtosis exactly.
Below 3 the hardening step comes first, and c3 and c4 stay those of kurtosis 3. The model is
therefore continuous in both moments.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from stormline.arrays import Array, Values
from stormline.response.base import Extremes
from stormline.response.extremes import GaussianExtremes

REACH = 7.0
"""The cubic must rise up to this y, which one cycle in 4e10 exceeds."""
UNREACHED = 40.0
"""exp(-y²/2) is zero in floating point."""
LEAST_SLOPE = 0.1
LARGEST_C3 = 0.42
LARGEST_C4 = 0.3
LEAST_KURTOSIS = 1.5
"""That of a sine wave."""


def cubic_moments(c3: Array, c4: Array) -> tuple[Array, Array, Array]:
    """The standard deviation, skewness and kurtosis of u + c3 (u² - 1) + c4 (u³ - 3u)."""
    square = c3 * c3
    variance = 1 + 2 * square + 6 * c4 * c4
    third = c3 * (6 + 8 * square + c4 * (36 + 108 * c4))
    fourth = 3 + c4 * (24 + c4 * (252 + c4 * (1296 + 3348 * c4)))
    fourth = fourth + square * (60 + 60 * square + c4 * (576 + 2232 * c4))
    std = np.sqrt(variance)
    return std, third / (variance * std), fourth / (variance * variance)


def _least_c4(c3: Array) -> Array:
    """The smallest c4 with which the cubic's slope stays above `LEAST_SLOPE` up to `REACH`."""
    spare, fall = 1 - LEAST_SLOPE, np.maximum(-2 * c3, 1e-9)
    flattest = np.minimum((spare + np.sqrt(spare**2 - fall**2)) / fall, REACH)
    return -(spare + 2 * c3 * flattest) / (3 * (flattest**2 - 1))


def softening_coefficients(skewness: Array, kurtosis: Array) -> tuple[Array, Array]:
    """c3 and c4 by Newton's method. Where no rising cubic has both moments, the kurtosis yields."""
    c4 = np.minimum((np.cbrt(1 + 1.25 * (kurtosis - 3)) - 1) / 10, LARGEST_C4)
    c3 = np.clip(skewness / (6 + 36 * c4), -LARGEST_C3, LARGEST_C3)
    for _ in range(50):
        _, s, k = cubic_moments(c3, c4)
        s3, k3 = (np.subtract(cubic_moments(c3 + 1e-7, c4)[1:], (s, k))) / 1e-7
        s4, k4 = (np.subtract(cubic_moments(c3, c4 + 1e-7)[1:], (s, k))) / 1e-7
        step4 = (s3 * (kurtosis - k) - k3 * (skewness - s)) / (s3 * k4 - s4 * k3)
        step4 = np.clip(c4 + step4, _least_c4(c3), LARGEST_C4) - c4
        step3 = np.clip(c3 + (skewness - s - s4 * step4) / s3, -LARGEST_C3, LARGEST_C3) - c3
        c3, c4 = c3 + step3, c4 + step4
        if not (np.abs(step3) + np.abs(step4) > 1e-11).any():
            break
    return c3, np.maximum(c4, _least_c4(c3))


@dataclass(frozen=True)
class HermiteExtremes(Extremes):
    """A transformed Gaussian process with independent upcrossings; `cycles` of them cross the mean.

    Outside the valid range the nearest valid model stands in: see `valid` and `cautions`.
    """

    mean: Array
    std: Array
    cycles: Array
    skewness: Array
    kurtosis: Array
    """3 for a Gaussian process."""

    @classmethod
    def like(cls, other: Extremes) -> Self:
        if not isinstance(other, GaussianExtremes):
            return super().like(other)
        zero = np.zeros(len(other.std))
        return cls(other.mean, other.std, other.cycles, skewness=zero, kurtosis=zero + 3)

    @cached_property
    def _coefficients(self) -> tuple[Array, Array, Array]:
        """c3, c4 and κ."""
        c3, c4 = softening_coefficients(self.skewness, np.maximum(self.kurtosis, 3))
        return c3, c4, 1 / cubic_moments(c3, c4)[0]

    @property
    def _hardening(self) -> Array:
        return np.clip(3 - self.kurtosis, 1e-14, 3 - LEAST_KURTOSIS) / 24

    def _cubic(self, y: Array) -> tuple[Array, Array]:
        """z and dz/dy. Beyond `REACH`, the terms that would bend it back down are dropped."""
        c3, c4, kappa = self._coefficients
        inside = np.minimum(y, REACH)
        z = inside + c3 * (inside * inside - 1) + c4 * inside * (inside * inside - 3)
        slope = 1 + 2 * c3 * inside + 3 * c4 * (inside * inside - 1)
        t, second, third = y - inside, np.maximum(c3 + 3 * c4 * REACH, 0), np.maximum(c4, 0)
        z = z + t * (slope + t * (second + t * third))
        return kappa * z, kappa * (slope + t * (2 * second + 3 * t * third))

    def from_gaussian(self, u: Values) -> Array:
        """The response when the underlying Gaussian process is at u ≥ 0."""
        h = self._hardening
        scale = np.sqrt((1 - 3 * h) / (3 * h))
        y = 2 * scale * np.sinh(np.arcsinh(1.5 * u / ((1 - 3 * h) * scale)) / 3)
        return self.mean + self.std * self._cubic(y)[0]

    def to_gaussian(self, level: Values) -> Array:
        """The inverse of `from_gaussian`: Newton's method, kept within a bracket."""
        z = (level - self.mean) / self.std
        low, high = np.zeros(z.shape), np.full(z.shape, UNREACHED)
        lowest, highest = self._cubic(low)[0], self._cubic(high)[0]
        z = np.clip(z, lowest, highest)
        y = np.minimum(z - lowest, UNREACHED * np.sqrt((z - lowest) / (highest - lowest)))
        y = np.where(z == highest, UNREACHED, y)
        for _ in range(100):
            value, slope = self._cubic(y)
            low, high = np.where(value < z, y, low), np.where(value > z, y, high)
            step = (z - value) / slope
            if not (np.abs(step) > 1e-7).any():
                break
            y = np.where((y + step >= low) & (y + step <= high), y + step, (low + high) / 2)
        y = y + step
        return y + self._hardening * y * (y * y - 3)

    @property
    def peaks(self) -> Array:
        return self.cycles

    @property
    def _underlying(self) -> GaussianExtremes:
        return GaussianExtremes(np.zeros(1), np.ones(1), self.cycles)

    def log_cdf(self, level: Values) -> Array:
        return self._underlying.log_cdf(self.to_gaussian(level))

    def quantile(self, log_probability: Values) -> Array:
        return self.from_gaussian(self._underlying.quantile(log_probability))

    @property
    def valid(self) -> Array:
        """Whether the model can have each sea state's skewness and kurtosis."""
        _, skewness, kurtosis = cubic_moments(*self._coefficients[:2])
        misfit = np.abs(skewness - self.skewness) + np.abs(kurtosis - np.maximum(self.kurtosis, 3))
        return (misfit < 1e-3) & (self.kurtosis >= LEAST_KURTOSIS)

    def cautions(self) -> list[str]:
        """A warning if any of these sea states is outside the valid range."""
        outside = np.flatnonzero(~self.valid)
        if not outside.size:
            return []
        return [
            f"skewness {self.skewness[outside[0]]:.3g} with kurtosis "
            f"{self.kurtosis[outside[0]]:.3g} is outside the range of the Hermite model, so the "
            "nearest valid moments were used (a Gaussian process has kurtosis 3)"
        ]
