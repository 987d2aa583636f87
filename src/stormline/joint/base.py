"""The joint model: the one description of the environment that contours and estimators see."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Literal

import numpy as np
import xarray as xr
from scipy.special import ndtri

from stormline.arrays import Array
from stormline.errors import InputError
from stormline.hindcast.series import Series
from stormline.joint.halfspace import halfspace_levels


class JointModel(ABC):
    """The distribution of the sea state in one event: any sea state, or the peak of a storm.

    Points are arrays whose last axis follows `names`. Directions are in degrees, coming from.
    A module that defines a model also defines `from_dataset`, the inverse of `to_dataset`.
    """

    names: tuple[str, ...]
    """The variables, in conditioning order."""
    events_per_year: float
    event: Literal["sea_state", "storm"] = "sea_state"
    warnings: tuple[str, ...] = ()

    @abstractmethod
    def from_normal(self, u: Array) -> Array:
        """Sea states from independent standard normal values (inverse Rosenblatt)."""

    @abstractmethod
    def to_normal(self, x: Array) -> Array:
        """The Rosenblatt transformation; infinite outside the support."""

    @abstractmethod
    def log_pdf(self, x: Array) -> Array:
        """Log density of the random variables."""

    @abstractmethod
    def parameters(self) -> dict[str, float]:
        """The rows of `parameters.csv`."""

    @abstractmethod
    def to_dataset(self) -> xr.Dataset:
        """All that is needed to rebuild the model without its data."""

    @property
    def free(self) -> tuple[int, ...]:
        """The positions of the random variables. The others ignore their normal coordinate."""
        return tuple(range(len(self.names)))

    @property
    def strata(self) -> Mapping[str, "JointModel"]:
        """The model within each covariate bin, each with its own rate of events."""
        return {}

    def stratum_rows(self, series: Series) -> Mapping[str, Array]:
        """For each of `strata`, a mask of the rows that fall in it."""
        return {}

    def from_free(self, u: Array) -> Array:
        """Sea states from normal values of the random variables alone."""
        full = np.zeros((*u.shape[:-1], len(self.names)))
        full[..., self.free] = u
        return self.from_normal(full)

    def complete(self, x: Array) -> Array:
        """Whole sea states from values of the random variables alone."""
        return x

    def sample(self, size: int, rng: np.random.Generator) -> Array:
        return self.from_normal(rng.standard_normal((size, len(self.names))))

    def exceedance(self, return_period: float) -> float:
        """The probability per event that belongs to `return_period` years."""
        probability = 1 / (self.events_per_year * return_period)
        if probability >= 0.5:
            raise InputError(
                f"the {return_period:g}-year return period holds only {1 / probability:.3g} of "
                "the model's events, and needs more than two. Ask for a longer return period, or "
                "lower the storm threshold."
            )
        return probability

    def reliability_index(self, return_period: float) -> float:
        """β = -Φ⁻¹(exceedance probability)."""
        return float(-ndtri(self.exceedance(return_period)))

    def return_value(self, return_period: float, name: str = "hs") -> float:
        """The marginal value of one variable that is exceeded once in `return_period` years."""
        position = self.names.index(name)
        if position <= self.free[0] or len(self.free) == 1:
            u = np.zeros((2, len(self.free)))
            u[:, 0] = np.array([1, -1]) * self.reliability_index(return_period)
            return float(self.from_free(u)[:, position].max())
        normal = np.eye(len(self.names))[[position]]
        probability = self.exceedance(return_period)
        return float(halfspace_levels(self.from_free, len(self.free), normal, probability)[0])
