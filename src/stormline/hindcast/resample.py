"""Records that the same climate might have given: whole years or storms, drawn with replacement."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import ClassVar

import numpy as np

from stormline.arrays import Array
from stormline.errors import InputError
from stormline.hindcast.series import Series
from stormline.hindcast.storms import Storms

YEARS_FOR_YEARS = 8
"""A shorter record is resampled by storms, unless the study says otherwise."""
FEWEST_YEARS = 3
FEWEST_STORMS = 10
SEASONS = 24


class Blocks(ABC):
    """A series cut into stretches that are nearly independent of one another."""

    unit: ClassVar[str]
    series: Series
    rows: list[Array]
    """The rows of each block, in order."""

    @abstractmethod
    def join(self, picks: Array) -> Series:
        """One series from these blocks."""

    def draw(self, rng: np.random.Generator) -> Series:
        return self.join(rng.integers(len(self.rows), size=len(self.rows)))

    def _take(self, picks: Array) -> tuple[Array, Array]:
        """The blocks' rows, and the position in `picks` that each comes from."""
        parts = [self.rows[pick] for pick in picks]
        return np.concatenate(parts), np.repeat(np.arange(len(parts)), [len(p) for p in parts])


def _calmest(phase: Array, hs: Array) -> float:
    """The share of the year at which high seas are rarest."""
    season = (phase * SEASONS).astype(int) % SEASONS
    counts = np.bincount(season, minlength=SEASONS)
    energy = np.bincount(season, hs**2, SEASONS) / np.maximum(counts, 1)
    return float(np.argmin(sum(np.roll(energy, k) for k in (-1, 0, 1, 2))) / SEASONS)


class Years(Blocks):
    """Years that begin in the calmest season, so that a storm season stays whole."""

    unit = "years"

    def __init__(self, series: Series) -> None:
        self.series = series
        self.length = round(3600 * series.hours.sum() / series.years_observed)
        time = series.require_time()
        cut = round(self.length * _calmest(time / self.length % 1, series["hs"]))
        year, self.phase = np.divmod(time - cut, self.length)
        self.rows = []
        for history in series.histories():
            rows = np.arange(history.start, history.stop)
            years = np.split(rows, np.flatnonzero(np.diff(year[history])) + 1)
            if self.phase[rows[-1]] < self.phase[rows[0]]:  # the two ends make one year
                years = [np.concatenate([years[-1], years[0]]), *years[1:-1]]
            self.rows += years
        if len(self.rows) < FEWEST_YEARS:
            raise InputError(
                f"the record has fewer than {FEWEST_YEARS} years to draw from. Use `by: storms`."
            )

    def join(self, picks: Array) -> Series:
        """The years end to end as one history, which starts when the record does."""
        rows, slot = self._take(picks)
        elapsed = slot * float(self.length) + self.phase[rows] - self.phase[0]
        early = np.searchsorted(elapsed, 0)
        elapsed[:early] += len(picks) * self.length
        drawn = self.series.take(np.roll(rows, -early))
        time = self.series.require_time()[0] + np.roll(elapsed, -early)
        return replace(drawn, time=time, realisation=np.zeros(len(rows), dtype=int))


class WholeStorms(Blocks):
    """Each storm with the calmer seas around it, cut where they are lowest."""

    unit = "storms"

    def __init__(self, series: Series, storms: Storms) -> None:
        if len(storms) < FEWEST_STORMS:
            raise InputError(
                f"the record has {len(storms)} storms, too few to draw from. Use a longer record, "
                "or lower the storm threshold."
            )
        self.series = series
        cuts = [
            end + 1 + np.argmin(series["hs"][end + 1 : begin + 1])
            for end, begin in zip(storms.last[:-1], storms.first[1:], strict=True)
        ]
        self.rows = np.split(np.arange(len(series)), cuts)

    def join(self, picks: Array) -> Series:
        """Each storm keeps its date; its second copy belongs to a second history, and so on."""
        picks = np.sort(picks)
        copy = np.arange(len(picks)) - np.searchsorted(picks, picks)
        order = np.argsort(copy, kind="stable")
        rows, position = self._take(picks[order])
        drawn = self.series.take(rows)
        histories = self.series.realisation.max() + 1
        return replace(drawn, realisation=drawn.realisation + histories * copy[order][position])


def blocks(series: Series, storms: Storms, by: str | None = None) -> Blocks:
    """`by` is `years` or `storms`; left out, it is years where the record has enough of them."""
    long_enough = series.years_observed >= YEARS_FOR_YEARS
    if by == Years.unit or (by is None and long_enough):
        return Years(series)
    return WholeStorms(series, storms)
