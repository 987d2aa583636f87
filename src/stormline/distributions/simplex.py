"""The search that the three-parameter fits share."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from stormline.arrays import Array

FIRST_STEP = 0.1
SEARCHES = 2
"""A second search, from the end of the first, guards against a collapsed simplex."""


def simplex_search(
    loss: Callable[[Array], float], start: Array, xatol: float, fatol: float, maxfev: int = 3000
) -> OptimizeResult:
    """Nelder and Mead's method, for parameters of order 1."""
    simplex = start + FIRST_STEP * np.eye(len(start) + 1, len(start), -1)
    options = {"initial_simplex": simplex, "xatol": xatol, "fatol": fatol, "maxfev": maxfev}
    return minimize(loss, start, method="Nelder-Mead", options=options)
