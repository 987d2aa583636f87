"""Physical constants, in SI units."""

GRAVITY = 9.81
WATER_DENSITY = 1025.0
BREAKING = 1 / 7
"""The steepness 2π Hs / (g T²) at which waves break."""
