"""How the fitted tails change with their thresholds, and how much they would by chance."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from stormline.arrays import Array
from stormline.errors import StormlineError
from stormline.hindcast.record import Record
from stormline.joint import height
from stormline.joint.conditional_extremes import fit_margins, on_laplace_scale
from stormline.joint.dependence import exceedances, fit_tail
from stormline.joint.empirical import Cells
from stormline.joint.links import highest_seas
from stormline.joint.penalised import Layout

RESAMPLES = 30
RETURN_PERIOD = 100
BLOCK_HOURS = 730
"""Sea states are resampled a month at a time."""


@dataclass(frozen=True)
class Stability:
    """Estimates by threshold and quantity, NaN where a fit fails, and their standard errors."""

    quantiles: Array
    values: Array
    errors: Array


def _sweep(
    estimate: Callable[[Array, float], Sequence[float]], samples: Sequence[Array], quantiles: Array
) -> Stability:
    """The first sample is the data; the others are resamples of it."""
    found = {}
    for i, j in np.ndindex(len(samples), len(quantiles)):
        with suppress(StormlineError):
            found[i, j] = estimate(samples[i], quantiles[j])
    size = max(map(len, found.values()), default=0)
    table = np.full((len(samples), len(quantiles), size), np.nan)
    for place, values in found.items():
        table[place] = values
    return Stability(quantiles, table[0], np.ma.masked_invalid(table).std(axis=0).filled(np.nan))


def _resampled(points: Array, rng: np.random.Generator) -> list[Array]:
    return [points, *(rng.choice(points, len(points)) for _ in range(RESAMPLES))]


def storm_margins(points: Array, rate: float, used: float, rng: np.random.Generator) -> Stability:
    """The 100-year Hs, and then each variable's tail shape."""
    layout, beta = Layout.single(len(points)), -ndtri([1 / (rate * RETURN_PERIOD)])

    def estimate(sample: Array, quantile: float) -> list[float]:
        margins = fit_margins(sample, layout, quantile, "gamma")
        return [highest_seas(margins[0].from_normal(beta, 0))[0], *(m.shape for m in margins)]

    quantiles = np.linspace(0.2, np.clip(1 - 15 / len(points), 0.6, 0.97), 10)
    return _sweep(estimate, _resampled(points, rng), np.union1d(quantiles, used))


def storm_dependence(
    points: Array, marginal: float, used: float, rng: np.random.Generator
) -> Stability:
    """α and β of each variable after Hs in turn, free of constraints, on the fitted margins."""
    layout = Layout.single(len(points))

    def estimate(sample: Array, quantile: float) -> list[float]:
        x, *others = sample[exceedances(sample[:, 0], quantile)[1]].T
        tails = [fit_tail(x, y, Layout.single(len(x)), constrained=False)[0] for y in others]
        return [value for tail in tails for value in (tail.alpha[0], tail.beta)]

    scaled = on_laplace_scale(points, fit_margins(points, layout, marginal), layout)
    quantiles = np.linspace(0.55, np.clip(1 - 20 / len(points), 0.7, 0.97), 7)
    return _sweep(estimate, _resampled(scaled, rng), np.union1d(quantiles, used))


def sea_state_tail(record: Record, used: float) -> Stability:
    """The 100-year Hs and the tail's shape. A scatter diagram cannot be resampled."""
    series, hours = record.series, record.series.hours
    levels, index = np.unique(series["hs"], return_inverse=True)
    beta = -ndtri([1 / (record.timing.states_per_year * RETURN_PERIOD)])
    block = np.unique(np.cumsum(hours) // BLOCK_HOURS, return_inverse=True)[1]
    blocks = block.max() + 1
    draws = record.rng.multinomial(blocks, np.full(blocks, 1 / blocks), RESAMPLES)
    repeats = [np.ones(blocks), *(draws if series.time is not None else [])]

    def estimate(weights: Array, quantile: float) -> list[float]:
        cells = Cells(levels[weights > 0], weights[weights > 0] / weights.sum())
        tail = height.fit_tail(cells, quantile, weights.sum())
        return [highest_seas(tail.from_normal(beta))[0], float(tail.distribution.shape)]

    samples = [np.bincount(index, hours * times[block]) for times in repeats]
    return _sweep(estimate, samples, np.union1d(1 - np.geomspace(0.2, 0.002, 9), used))
