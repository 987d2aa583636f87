"""The contour shortcut: a short-term fractile at the worst sea state on a contour."""

from dataclasses import replace
from functools import partial

import numpy as np

from stormline.arrays import Array
from stormline.contours.base import Contour
from stormline.longterm import corrections
from stormline.longterm.base import Estimate, Problem, state_at
from stormline.longterm.contour_search import worst_on_line, worst_on_surface
from stormline.longterm.integration import integration
from stormline.longterm.inverse_sorm import inverse_sorm
from stormline.longterm.levels import require_finite
from stormline.longterm.surface import Surface
from stormline.response.counted import CountedResponse

COSTLY_POINTS = 9
CALIBRATION_TOLERANCE = 1e-3


def _worst(
    problem: Problem, response: CountedResponse, line: Contour, fractile: float, few: int | None
) -> Array:
    def objective(points: Array) -> Array:
        return require_finite(response(points).fractile(fractile))

    dimensions = len(problem.model.free if problem.model else line.names)
    if dimensions == 1 or len(line.points) < 3:
        return line.points[np.argmax(objective(line.points))]
    return (worst_on_line if dimensions == 2 else worst_on_surface)(objective, line, few)


def _full_values(problem: Problem) -> dict[float, Estimate]:
    if problem.response.costly:
        estimates = inverse_sorm(problem)
    else:
        estimates = integration(problem, tolerance=CALIBRATION_TOLERANCE)
    return {estimate.return_period: estimate for estimate in estimates}


def _calibration(
    problem: Problem, response: CountedResponse, line: Contour, few: int | None, full: Estimate
) -> dict[str, float]:
    """The three nominal loads, and the fractile that would have given the third.

    The loads are those of Winterstein and Engebretsen (1998); the fractile is that of Giske et
    al. (2018), Table 10. The full value is left out if it came with a warning.
    """
    model = problem.joint
    extremes = response(_worst(problem, response, line, 0.5, few))
    columns = {"nominal_contour": float(extremes.fractile(0.5)[0])}
    if model.names[model.free[0]] == "hs":
        u = np.eye(1, len(model.free)) * model.reliability_index(line.return_period)
        columns = {"nominal_hs": float(response(model.from_free(u)).fractile(0.5)[0])} | columns
    if not full.warnings:
        columns["nominal_full"] = full.value
        if not extremes.deterministic:
            columns["matching_fractile"] = float(np.exp(extremes.log_cdf(full.value)[0]))
    return columns


def contour(
    problem: Problem,
    fractile: float = 0.5,
    correction: str | None = None,
    variance_share: float | None = None,
    points: int | None = None,
    calibrate: bool | None = None,
) -> list[Estimate]:
    """The largest `fractile` along each contour (Winterstein and Engebretsen 1998, eq. 6).

    With a `correction` it is the largest median, corrected. `calls` leaves out the calibration.
    """
    costly = problem.response.costly
    few = points or (COSTLY_POINTS if costly else None)
    calibrate = problem.model is not None and (not costly if calibrate is None else calibrate)
    full = _full_values(problem) if calibrate else {}
    correct = {
        "lognormal": corrections.lognormal,
        "inflated": partial(corrections.inflated, share=variance_share),
    }
    estimates = []
    for name, lines in problem.contours.items():
        for line in (line for line in lines if not line.stratum):
            estimate = Estimate(
                line.return_period, np.nan, {}, 0, contour=name, warnings=line.warnings
            )
            if not len(line.points):
                estimates.append(
                    replace(estimate, warnings=(*line.warnings, "the contour is empty"))
                )
                continue
            response = problem.counted(line.names)
            worst = _worst(problem, response, line, 0.5 if correction else fractile, few)
            value = float(response(worst).fractile(0.5 if correction else fractile)[0])
            estimate = replace(estimate, value=value, state=state_at(line.names, worst))
            if correction:
                surface = Surface(problem.joint, response)
                variability = corrections.Variability(surface, estimate.state, line.return_period)
                estimate = correct[correction](estimate, variability)
            extras = dict(estimate.extras)
            if line.return_period in full:
                extras |= _calibration(
                    problem, response.fresh(), line, few, full[line.return_period]
                )
            estimates.append(replace(estimate, calls=response.calls, extras=extras))
    return estimates
