"""The contour shortcut: a short-term fractile at the worst sea state on a contour."""

import numpy as np

from stormline.longterm.base import Estimate, Problem, state_at


def contour(problem: Problem, fractile: float = 0.5) -> list[Estimate]:
    """The largest `fractile` along each contour (Winterstein and Engebretsen 1998, eq. 6)."""
    estimates = []
    for name, lines in problem.contours.items():
        for line in lines:
            response = problem.counted(line.names)
            values = response(line.points).fractile(fractile)
            worst = int(np.argmax(values))
            estimates.append(
                Estimate(
                    line.return_period,
                    float(values[worst]),
                    state_at(line.names, line.points[worst]),
                    response.calls,
                    contour=name,
                    stratum=line.stratum,
                    warnings=line.warnings,
                )
            )
    return estimates
