"""Interpolation of complex transfer functions over frequency.

Real and imaginary parts pass through a zero, where the phase jumps by π, without artefacts, but
lose amplitude where the phase turns quickly. That turning comes from the distance between the
origin and the part of the hull that the wave meets, so it is taken out first and put back after.
"""

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline, make_interp_spline

from stormline.arrays import Array
from stormline.waves.dispersion import wave_number

TRIAL_DISTANCES = 161


def lead_distances(kappa: Array, values: Array) -> Array:
    """For each function, the d for which values × exp(-iκd) changes least between frequencies."""
    steps = np.diff(kappa)
    trials = np.linspace(-1, 1, TRIAL_DISTANCES) * np.pi / np.median(steps)
    products = values[1:] * values[:-1].conj()
    agreement = np.tensordot(np.exp(-1j * np.outer(trials, steps)), products, 1).real
    # A real function that changes sign agrees equally with d and -d, and needs neither.
    best, none = agreement.max(axis=0), agreement[TRIAL_DISTANCES // 2]
    mirrored = np.take_along_axis(agreement[::-1], agreement.argmax(axis=0)[None], 0)[0]
    clear = best - np.maximum(none, mirrored) > 1e-6 * np.abs(products).sum(axis=0)
    return np.where(clear, trials[agreement.argmax(axis=0)], 0)


def _bounded_spline(omega: Array, values: Array) -> CubicHermiteSpline:
    """A cubic spline whose slopes are cut where it would swing far out across a wide gap."""
    slopes = CubicSpline(omega, values)(omega, 1)
    nearby = np.clip(np.arange(len(omega)) + np.array([[-1], [0], [1]]), 0, len(omega) - 1)
    gap = np.abs(omega[nearby] - omega).max(axis=0)
    steepest = (3 * np.abs(values)[nearby].max(axis=0).T / gap).T
    slopes *= np.minimum(1, steepest / (np.abs(slopes) + 1e-300))
    return CubicHermiteSpline(omega, values, slopes)


class TransferInterpolator:
    """Complex `values`, with frequency on the first axis, at any frequency within their range."""

    def __init__(self, omega: Array, values: Array, depth: float = np.inf) -> None:
        self.depth = depth
        self.distances = lead_distances(wave_number(omega, depth), values)
        steady = values / self._turning(omega)
        self.cubic = _bounded_spline(omega, steady)
        self.linear = make_interp_spline(omega, steady, 1)

    def _turning(self, omega: Array) -> Array:
        return np.exp(1j * np.multiply.outer(wave_number(omega, self.depth), self.distances))

    def __call__(self, omega: Array, crude: bool = False) -> Array:
        """`crude` is piecewise linear: its distance from the cubic shows what the grid leaves open."""
        return (self.linear if crude else self.cubic)(omega) * self._turning(omega)
