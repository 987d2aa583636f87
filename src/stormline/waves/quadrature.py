"""Nodes and weights for integrals over wave frequency."""

import numpy as np

from stormline.arrays import Array

LOWEST, HIGHEST = 2e-3, 1e5
"""Radians a second. The top is far out because ω² S(ω) falls only as ω⁻³."""
LOG_STEP = 0.03


def frequency_nodes(
    breaks: Array | None = None, lowest: float = LOWEST, highest: float = HIGHEST
) -> tuple[Array, Array]:
    """Four Gauss points on panels that resolve any wave spectrum, and also end at each of `breaks`."""
    edges = np.geomspace(lowest, highest, int(np.log(highest / lowest) / LOG_STEP) + 2)
    if breaks is not None:
        edges = np.union1d(edges, breaks[(breaks > lowest) & (breaks < highest)])
    nodes, weights = np.polynomial.legendre.leggauss(4)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def resonance_breaks(natural_frequency: float, damping_ratio: float) -> Array:
    """Panel edges that crowd around a resonance, as closely as its damping needs."""
    reach = np.arcsinh(1 / damping_ratio)
    return natural_frequency * np.exp(damping_ratio * np.sinh(np.arange(-reach, reach, 0.3)))
