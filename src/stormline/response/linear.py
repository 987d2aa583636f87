"""A linear structure in Gaussian seas.

Its spectral moments are Hs² times a function of period and direction, so that function is
tabulated once and each sea state is then a look-up.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from stormline.arrays import Array, SeaStates
from stormline.errors import InputError
from stormline.response.base import ResponseModel
from stormline.response.extremes import GaussianExtremes
from stormline.waves.spectra import Spectrum

LOG_STEP = 0.005
PEAK_PERIODS = 0.05 * np.exp(LOG_STEP * np.arange(1845))
"""From 0.05 to 500 s. A period beyond either end takes that end's value."""
TOLERATED_LOSS = 0.02


def unit_moments(spectrum: Spectrum, omega: Array, weighted_gain: Array) -> Array:
    """Σ S(ω) gain(ω) for Hs = 1 m at each of `PEAK_PERIODS`; the gain includes quadrature weights."""
    blocks = np.array_split(PEAK_PERIODS, 1 + len(omega) // 100)
    return np.concatenate(
        [spectrum.density(omega, 1.0, block[:, None]) @ weighted_gain for block in blocks]
    )


@dataclass(frozen=True)
class LinearResponse(ResponseModel):
    """`m0` and `m2` hold the moments for Hs = 1 m, by peak period and wave direction.

    The directions divide the circle evenly from 0 degrees; a single column holds for any.
    """

    spectrum: Spectrum
    peak_periods: Array
    """Evenly spaced in log."""
    m0: Array
    m2: Array
    unit: str
    lost_share: Array | None = None
    """By peak period: the share of m0 that may lie outside the transfer function's frequencies."""
    warnings: tuple[str, ...] = ()

    def _columns(self, states: SeaStates) -> list[tuple[Array | int, Array | float]]:
        """The table columns on each side of the wave direction, and their weights."""
        count = self.m0.shape[1]
        if count == 1:
            return [(0, 1.0)]
        if "direction" not in states or np.isnan(states["direction"]).any():
            raise InputError(
                "the response depends on the wave direction, which these sea states lack. Give "
                "the response a fixed `heading:`, or use a model with a `direction` variable."
            )
        column, share = np.divmod(states["direction"] * (count / 360), 1)
        left = column.astype(int) % count
        return [(left, 1 - share), ((left + 1) % count, share)]

    def moments(self, states: SeaStates) -> tuple[Array, Array]:
        """m0 and m2 of the response: cubic in log against log period, linear in direction."""
        periods = self.peak_periods
        tp = np.clip(self.spectrum.peak_period(states), periods[0], periods[-1])
        position = np.log(tp / periods[0]) / np.log(periods[1] / periods[0])
        row = np.clip(position.astype(int), 1, len(periods) - 3)
        t = position - row
        lagrange = {
            -1: -t * (t - 1) * (t - 2) / 6,
            0: (t + 1) * (t - 1) * (t - 2) / 2,
            1: -(t + 1) * t * (t - 2) / 2,
            2: (t + 1) * t * (t - 1) / 6,
        }
        columns = self._columns(states)

        def look_up(table: Array) -> Array:
            log_moment = np.zeros(tp.shape)
            for offset, weight in lagrange.items():
                moment = sum(share * table[row + offset, column] for column, share in columns)
                log_moment += weight * np.log(moment + 1e-200)
            return states["hs"] ** 2 * np.exp(log_moment)

        return look_up(self.m0), look_up(self.m2)

    def extremes(self, states: SeaStates, duration: float) -> GaussianExtremes:
        m0, m2 = (moment + 1e-200 for moment in self.moments(states))
        cycles = duration / (2 * np.pi) * np.sqrt(m2 / m0)
        return GaussianExtremes(np.zeros_like(m0), np.sqrt(m0), cycles)

    def cautions(self, states: SeaStates) -> list[str]:
        if self.lost_share is None:
            return []
        lost = np.interp(self.spectrum.peak_period(states), self.peak_periods, self.lost_share)
        if lost.max() <= TOLERATED_LOSS:
            return []
        return [
            f"up to {lost.max():.0%} of the variance in the governing sea state may lie outside "
            "the transfer function's frequencies; extend their range"
        ]

    def to_dataset(self) -> xr.Dataset:
        axes = ("tp", "direction")
        count = self.m0.shape[1]
        dataset = xr.Dataset(
            {
                "m0": (axes, self.m0, {"long_name": "response variance for Hs = 1 m"}),
                "m2": (axes, self.m2, {"long_name": "second spectral moment for Hs = 1 m"}),
            },
            {"tp": self.peak_periods, "direction": np.arange(count) * 360 / count},
            {"gamma": self.spectrum.gamma, "response_unit": self.unit},
        )
        if self.lost_share is not None:
            name = "share of the variance outside the transfer function's frequencies"
            dataset["lost_share"] = ("tp", self.lost_share, {"long_name": name, "units": "1"})
        return dataset


def from_dataset(dataset: xr.Dataset) -> LinearResponse:
    return LinearResponse(
        Spectrum(float(dataset.attrs["gamma"])),
        dataset["tp"].values,
        dataset["m0"].values,
        dataset["m2"].values,
        dataset.attrs["response_unit"],
        dataset["lost_share"].values if "lost_share" in dataset else None,
    )


def from_gain(
    spectrum: Spectrum, omega: Array, weights: Array, gain: Array, unit: str
) -> LinearResponse:
    """The response with |H(ω)|² = `gain` on quadrature nodes, whatever the wave direction."""
    moments = unit_moments(spectrum, omega, (weights * gain)[:, None] * omega[:, None] ** [0, 2])
    return LinearResponse(spectrum, PEAK_PERIODS, moments[:, :1], moments[:, 1:], unit)
