"""The one wrapper that counts and caches short-term analyses."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from stormline.arrays import Array
from stormline.response.base import Extremes, ResponseModel

LARGEST_LISTED_BATCH = 2048
"""A cheap model is evaluated again rather than looked up, and a larger batch is only counted."""


@dataclass
class CountedResponse:
    """A response model seen as a function of points whose columns are `names`."""

    model: ResponseModel
    names: Sequence[str]
    duration: float
    _cache: dict[bytes, tuple[Extremes, int]] = field(default_factory=dict, repr=False)
    _asked: set[bytes] = field(default_factory=set, repr=False)
    _uncached: int = 0

    @property
    def calls(self) -> int:
        """The number of sea states analysed, a repeated one counting once."""
        return len(self._asked) + self._uncached

    def fresh(self) -> "CountedResponse":
        """A counter at zero that shares this one's cache."""
        return replace(self, _asked=set(), _uncached=0)

    def states(self, points: Array) -> dict[str, Array]:
        return dict(zip(self.names, np.atleast_2d(points).T, strict=True))

    def __call__(self, points: Array) -> Extremes:
        """The extremes in each row of `points`."""
        points = np.atleast_2d(np.asarray(points, dtype=float))
        if not self.model.costly:
            if len(points) > LARGEST_LISTED_BATCH:
                self._uncached += len(points)
            else:
                self._asked.update(point.tobytes() for point in points)
            return self.model.extremes(self.states(points), self.duration)
        keys = [point.tobytes() for point in points]
        new = {key: row for row, key in enumerate(keys) if key not in self._cache}
        if new:
            batch = self.model.extremes(self.states(points[list(new.values())]), self.duration)
            self._cache.update((key, (batch, row)) for row, key in enumerate(new))
        self._asked.update(keys)
        if len(new) == len(keys):
            return batch
        found = [self._cache[key] for key in keys]
        return Extremes.concatenate([batch[row : row + 1] for batch, row in found])
