"""Trigonometric polynomials in the wave heading (Giske 2017, eq. 2.24).

A polynomial Σ a_k exp(ikθ) is held as its harmonics a_k, from k = -N to N, on the last axis.
"""

import numpy as np
from scipy import fft

from stormline.arrays import Array, Values


def orders(harmonics: Array) -> Array:
    """The k of each harmonic."""
    return np.arange(harmonics.shape[-1]) - harmonics.shape[-1] // 2


def to_harmonics(values: Array) -> Array:
    """The polynomial through values at headings that divide the circle evenly from zero."""
    count = values.shape[-1]
    harmonics = fft.fft(values)[..., np.arange(-(count // 2), count // 2 + 1)] / count
    if count % 2 == 0:  # the highest term is a cosine, shared between k and -k
        harmonics[..., [0, -1]] /= 2
    return harmonics


def evaluate(harmonics: Array, theta: Values) -> Array:
    """The values at any headings, in radians."""
    return harmonics @ np.exp(1j * np.multiply.outer(orders(harmonics), theta))


def on_circle(harmonics: Array, count: int) -> Array:
    """The values at `count` headings that divide the circle evenly from zero."""
    folded = np.zeros((*harmonics.shape[:-1], count), complex)
    size = harmonics.shape[-1]
    for start in range(size // 2 % count - count, size, count):  # where k is a multiple of `count`
        part = harmonics[..., max(start, 0) : start + count]
        folded[..., max(-start, 0) :][..., : part.shape[-1]] += part
    return fft.ifft(folded, norm="forward", overwrite_x=True)


def turned(harmonics: Array, angle: Values) -> Array:
    """The polynomial f(θ - angle). The angle broadcasts against the leading axes."""
    return harmonics * np.exp(-1j * np.multiply.outer(angle, orders(harmonics)))


def bandwidth(phase: float) -> int:
    """The order above which exp(i phase cos θ) has no harmonic over about 1e-12."""
    return int(phase + 9 * np.cbrt(phase) + 6) if phase else 0
