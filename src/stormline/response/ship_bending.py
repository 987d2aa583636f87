"""The midship wave bending moment in head seas, from main dimensions (after Jensen et al. 2004)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stormline.arrays import Array
from stormline.response.linear import LinearResponse, from_gain
from stormline.waves.dispersion import wave_number
from stormline.waves.quadrature import frequency_nodes
from stormline.waves.spectra import GRAVITY, Spectrum

WATER_DENSITY = 1025.0


def bending_amplitude(
    omega: Array, length: float, breadth: float, draught: float, block_coefficient: float
) -> Array:
    """N m per metre of wave amplitude, at zero speed in deep water."""
    k = wave_number(omega)
    box = (1 - np.cos(k * length / 2) - k * length / 4 * np.sin(k * length / 2)) / k**2
    fineness = 2.5 * (1 - max(block_coefficient, 0.6))
    form = (1 - fineness) ** 2 + 0.6 * fineness * (2 - fineness)
    pressure = WATER_DENSITY * GRAVITY * np.exp(-k * draught) * (1 - k * draught)
    return np.abs(pressure * breadth * box * form)


def ship_bending(
    length: float,
    breadth: float,
    draught: float,
    block_coefficient: float | None = None,
    displacement: float | None = None,
    spectrum: Mapping[str, Any] | None = None,
) -> LinearResponse:
    """The hull's fullness comes from `block_coefficient`, or from `displacement` in kilograms."""
    if block_coefficient is None:
        assert displacement is not None
        block_coefficient = displacement / (WATER_DENSITY * length * breadth * draught)
    omega, weights = frequency_nodes()
    gain = bending_amplitude(omega, length, breadth, draught, block_coefficient) ** 2
    return from_gain(Spectrum.from_settings(spectrum), omega, weights, gain, "N m")
