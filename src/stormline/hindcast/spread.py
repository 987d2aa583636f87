"""Undo the rounding of periods to a coarse grid."""

from dataclasses import replace

import numpy as np

from stormline.hindcast.series import Series

COARSE_VALUES = 100


def spread_periods(series: Series, rng: np.random.Generator) -> Series:
    """Spread periods that take few values evenly in log over their bins; leave others alone."""
    kind = series.period_kind
    if kind is None or series.time is None:
        return series
    grid, index = np.unique(np.log(series[kind]), return_inverse=True)
    if not 2 < len(grid) <= min(COARSE_VALUES, len(series) // 10):
        return series
    half_steps = np.diff(grid) / 2
    lower = grid - np.concatenate([half_steps[:1], half_steps])
    upper = grid + np.concatenate([half_steps, half_steps[-1:]])
    spread = np.exp(rng.uniform(lower[index], upper[index]))
    return replace(series, values={**series.values, kind: spread})
