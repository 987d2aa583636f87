"""The full long-term integral over all sea states (Giske 2017, section 3.2)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.optimize import brentq
from scipy.special import chdtri

from stormline.arrays import Array
from stormline.errors import ConvergenceError
from stormline.joint.base import JointModel
from stormline.longterm import lattice
from stormline.longterm.base import Estimate, Problem, state_at
from stormline.response.base import Extremes

NEGLECTED = 1e-8
"""The probability left outside the lattice, over the target; a sea state has up to 10⁴ peaks."""
MAPPED_SHARE = 0.999
MAPPED_STATES = 4000


@dataclass(frozen=True)
class Formulation:
    """E[term(extremes, level)] over sea states equals target(p) at the level exceeded with p."""

    term: Callable[[Extremes, float], Array]
    target: Callable[[float], float]


FORMULATIONS = {
    # F = exp E[ln F(level | sea state)]
    "exact": Formulation(lambda e, level: -e.log_cdf(level), lambda p: -np.log1p(-p)),
    # F = E[F(level | sea state)]
    "approximate": Formulation(lambda e, level: -np.expm1(e.log_cdf(level)), lambda p: p),
}


def solve_level(
    extremes: Extremes, weights: Array, probability: float, formulation: str = "exact"
) -> tuple[float, Array]:
    """The level exceeded with `probability` over weighted sea states, and each one's share of it.

    Without short-term scatter the formulations coincide: the level is a weighted quantile.
    """
    median = extremes.fractile(0.5)
    if not np.isfinite(median).all():
        raise ConvergenceError(
            "the response is not finite in some sea states. Check the response model over the "
            "whole range of the joint model."
        )
    if extremes.deterministic:
        order = np.argsort(-median)
        above = np.cumsum(weights[order]) - weights[order] / 2
        level = float(np.interp(np.log(probability), np.log(above), median[order]))
        shares = weights * (median >= min(level, median.max()))
        return level, shares / shares.sum()
    rule = FORMULATIONS[formulation]
    target = rule.target(probability)

    def mismatch(level: float) -> float:
        return float(np.log(weights @ rule.term(extremes, level) / target + 1e-300))

    # Above `upper` each sea state adds at most half of an equal share of the target.
    allowed = np.minimum(target / (2 * len(weights) * weights), 0.5)
    lower, upper = median.min(), extremes.quantile(-allowed).max()
    if not mismatch(lower) >= 0 >= mismatch(upper):
        raise ConvergenceError(
            "no response level has the probability asked for. Check that the response grows "
            "with the sea state, or ask for a longer return period."
        )
    level = brentq(mismatch, lower, upper, xtol=1e-300, rtol=1e-10, maxiter=500)
    shares = weights * rule.term(extremes, level)
    return level, shares / shares.sum()


def contributions(model: JointModel, points: Array, shares: Array) -> xr.Dataset:
    """The sea states that contribute most, largest first; a systematic sample if they are many."""
    order = np.argsort(-shares, kind="stable")
    running = np.cumsum(shares[order])
    count = np.searchsorted(running, MAPPED_SHARE) + 1
    rows, kept = order[:count], shares[order[:count]]
    if count > MAPPED_STATES:
        marks = (np.arange(MAPPED_STATES) + 0.5) * (MAPPED_SHARE / MAPPED_STATES)
        picked, times = np.unique(np.searchsorted(running, marks), return_counts=True)
        rows, kept = order[picked], times * (MAPPED_SHARE / MAPPED_STATES)
    columns = {name: ("state", points[rows, i]) for i, name in enumerate(model.names)}
    share = ("state", kept, {"long_name": "share of the exceedance probability", "units": "1"})
    return xr.Dataset({**columns, "share": share})


def integration(
    problem: Problem, formulation: str = "exact", tolerance: float = 1e-4
) -> list[Estimate]:
    """Refine a lattice in standard normal space until every level moves by less than `tolerance`.

    The governing sea state is the one that contributes most.
    """
    model, response = problem.joint, problem.counted()
    probabilities = [model.exceedance(period) for period in problem.return_periods]
    dimensions = len(model.free)
    radius = float(np.sqrt(chdtri(dimensions, NEGLECTED * min(probabilities))))
    points, densities, batches = [], [], []
    levels = np.full(len(probabilities), np.inf)
    settled = 0
    for u, volume in lattice.refinements(dimensions, radius):
        points.append(model.from_free(u))
        densities.append(lattice.density(u))
        batches.append(response(points[-1]))
        extremes, weights = batches[0].concatenate(batches), volume * np.concatenate(densities)
        solved = [solve_level(extremes, weights, p, formulation) for p in probabilities]
        previous, levels = levels, np.array([level for level, _ in solved])
        changes = np.abs(levels - previous) / np.abs(levels)
        # A step-like integrand converges unevenly, so one agreement could be chance.
        settled = settled + 1 if changes.max() <= tolerance else 0
        if settled > extremes.deterministic:
            break
    states = np.concatenate(points)
    return [
        Estimate(
            period,
            level,
            state_at(model.names, states[np.argmax(shares)]),
            response.calls,
            warnings=_unsettled(change, tolerance),
            extras={"numerical_error": change},
            details=contributions(model, states, shares),
        )
        for period, (level, shares), change in zip(
            problem.return_periods, solved, changes, strict=True
        )
    ]


def _unsettled(change: float, tolerance: float) -> tuple[str, ...]:
    if change <= tolerance:
        return ()
    return (
        f"the integral did not reach its tolerance of {tolerance:g}: the last refinement moved "
        f"the value by {change:.2%}",
    )
