"""Quantile functions that follow weighted data, as functions of a standard normal value."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from stormline.arrays import Array
from stormline.distributions.base import LOG_ROOT_TWO_PI


@dataclass(frozen=True)
class Cells:
    """Distinct values, each standing for the range half-way to its neighbours.

    That is what a rounded value or a scatter diagram's class means, and does no harm to others.
    """

    values: Array
    shares: Array

    @classmethod
    def of(cls, values: Array, weights: Array) -> "Cells":
        distinct, index = np.unique(values, return_inverse=True)
        shares = np.bincount(index, weights) / weights.sum()
        return cls(distinct[shares > 0], shares[shares > 0])

    @property
    def edges(self) -> Array:
        """Between the cells."""
        return (self.values[1:] + self.values[:-1]) / 2

    @property
    def above(self) -> Array:
        """The share above each edge."""
        return np.cumsum(self.shares[::-1])[::-1][1:]

    @property
    def scores(self) -> Array:
        """The normal value of each edge."""
        below = np.cumsum(self.shares)[:-1]
        return np.where(below < 0.5, ndtri(below), -ndtri(np.minimum(self.above, 1)))


def smoothed(table: Array, nodes: Array, width: float) -> Array:
    """A Gaussian moving average along the last axis, which leaves straight lines alone."""
    step = nodes[1] - nodes[0]
    half = int(np.ceil(4 * width / step))
    kernel = np.exp(-0.5 * (np.arange(-half, half + 1) * step / width) ** 2)
    padded = np.pad(table, half, mode="reflect", reflect_type="odd")
    return np.convolve(padded, kernel / kernel.sum(), "valid")


def _upper_tail(values: Array, shares: Array, start: float, share: float) -> float:
    """The slope of a normal tail with the data's mean excess over `start`, which `share` exceed."""
    score = -ndtri(share)
    normal_excess = np.exp(-(score**2) / 2 - LOG_ROOT_TWO_PI) - score * share
    return float(shares @ np.maximum(values - start, 0) / normal_excess)


def quantiles_with_normal_tails(cells: Cells, nodes: Array, tail_share: float) -> Array:
    """The data's quantiles, continued as a normal distribution's where `tail_share` remain."""
    if len(cells.values) == 1:
        return np.full(len(nodes), cells.values[0])
    reach = -ndtri(tail_share)
    inner = np.clip(nodes, -reach, reach)
    middles = np.cumsum(cells.shares) - cells.shares / 2
    table = np.interp(ndtr(inner), middles, cells.values)
    lower = _upper_tail(-cells.values, cells.shares, -table[0], tail_share)
    upper = _upper_tail(cells.values, cells.shares, table[-1], tail_share)
    usual = (table[-1] - table[0]) / (2 * reach)
    return table + (nodes - inner) * np.maximum(np.where(nodes < 0, lower, upper), usual / 4)


def untied(values: Array) -> Array:
    """Equal values spread evenly over the step to which the data were rounded."""
    distinct, index, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(distinct) == 1:
        return values
    rank = np.empty(len(values))
    rank[np.argsort(index, kind="stable")] = np.arange(len(values))
    place = (rank - (np.cumsum(counts) - counts)[index] + 0.5) / counts[index] - 0.5
    return values + place * np.diff(distinct).min()
