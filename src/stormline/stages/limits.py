"""Intervals from the resamples that a table or a figure is given."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from stormline.arrays import Array
from stormline.artifacts.resamples import Resamples, tabulate, unpack_contours
from stormline.contours.band import Band, band
from stormline.contours.base import Contour
from stormline.errors import StormlineError
from stormline.joint.base import JointModel
from stormline.longterm.base import Estimate
from stormline.variables import period_kind

EstimateKey = tuple[str, str, float]
"""The contour, the covariate bin and the return period."""


@dataclass(frozen=True)
class Limits:
    lower: float
    upper: float
    failed: int
    """The number of resamples that gave no value."""


def _limits(values: Array, limits: Array) -> list[Limits]:
    failed = np.sum(~np.isfinite(values[1:]), axis=0)
    return list(map(Limits, *limits.tolist(), failed.tolist()))


def _with_strata(model: JointModel) -> dict[str, JointModel]:
    return {"": model, **model.strata}


def parameter_limits(models: Resamples[JointModel], level: float) -> dict[tuple[str, str], Limits]:
    """By covariate bin and parameter."""
    rows = models.map(
        lambda model: {
            (stratum, name): value
            for stratum, part in _with_strata(model).items()
            for name, value in part.parameters().items()
        }
    )
    keys = list(rows.results.get(0, ()))
    values = tabulate(rows, keys)
    limits = models.scheme.parameter_limits(values, level)
    return dict(zip(keys, _limits(values, limits), strict=True))


def return_value_limits(
    models: Resamples[JointModel], periods: Sequence[float], level: float
) -> dict[tuple[str, float], Limits]:
    """By covariate bin and return period."""

    def return_values(model: JointModel) -> dict[tuple[str, float], float]:
        found = {}
        for stratum, part in _with_strata(model).items():
            for period in periods:
                with suppress(StormlineError):  # a bin may hold too few storms
                    found[stratum, period] = part.return_value(period)
        return found

    rows = models.map(return_values)
    keys = list(rows.results.get(0, ()))
    values = tabulate(rows, keys)
    return dict(zip(keys, _limits(values, models.scheme.level_limits(values, level)), strict=True))


def estimate_values(resamples: Resamples[Sequence[Sequence]]) -> Resamples[Mapping]:
    """Each resample's estimates by their `EstimateKey`."""
    return resamples.map(lambda rows: {tuple(key): value for *key, value in rows})


def estimate_limits(
    estimates: Sequence[Estimate], resamples: Resamples[Sequence[Sequence]], level: float
) -> dict[EstimateKey, Limits]:
    """The limits about each estimate's own value, which an emulator's may differ from.

    A method's own interval is for another error, that of its sampling or its emulator, so the two
    add in squares.
    """
    keys = [(e.contour, e.stratum, e.return_period) for e in estimates]
    values = tabulate(estimate_values(resamples), keys)
    value, *own = np.array([(e.value, e.lower, e.upper) for e in estimates]).T
    sampling = resamples.scheme.level_limits(values, level) - values[0]
    reach = np.hypot(sampling, np.nan_to_num(own - value))
    return dict(zip(keys, _limits(values, value + reach * [[-1], [1]]), strict=True))


def contour_bands(resamples: Resamples[Sequence], level: float) -> list[tuple[Contour, Band, int]]:
    """Each line of the record's own contour, its band, and the number of resamples without it."""
    lines = resamples.map(
        lambda packed: {(c.stratum, c.return_period): c for c in unpack_contours(packed)}
    )
    limits = partial(resamples.scheme.level_limits, level=level)
    bands = []
    for key, own in lines.results.get(0, {}).items():
        drawn = [(found or {}).get(key) for found in lines.in_order()]
        up = "hs" if "hs" in own.names else own.names[0]
        across = period_kind(own.names) or next((name for name in own.names if name != up), up)
        bands.append((own, band(drawn, limits, (across, up)), sum(c is None for c in drawn)))
    return bands
