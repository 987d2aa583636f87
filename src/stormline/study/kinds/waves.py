"""The wave settings that responses share."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from stormline.study.entries import Climate, EstimateEntry, ResponseEntry
from stormline.study.settings import Settings, problem


class SpectrumSettings(Settings):
    """The wave spectrum of each sea state."""

    kind: Literal["pierson_moskowitz", "jonswap"] = "pierson_moskowitz"
    """The spectrum's shape. Giving `gamma` alone means JONSWAP."""
    gamma: Annotated[float, Field(ge=1, le=20)] = 1
    """JONSWAP's peak enhancement; 3.3 unless given."""

    @model_validator(mode="before")
    @classmethod
    def _defaults(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        data = {"kind": "jonswap", **data} if "gamma" in data else data
        return {"gamma": 3.3, **data} if data.get("kind") == "jonswap" else data

    @model_validator(mode="after")
    def _gamma_fits(self) -> Self:
        if self.kind == "pierson_moskowitz" and self.gamma != 1:
            raise problem("this spectrum has no gamma. Use `kind: jonswap`.", "gamma")
        return self


class Spreading(Settings):
    """Short-crested seas: the density over direction is proportional to cos^2s(θ / 2)."""

    s: Annotated[float, Field(gt=0, le=1000)]
    """The spreading parameter."""


class SpectralResponse(ResponseEntry):
    spectrum: SpectrumSettings = SpectrumSettings()
    """The wave spectrum; Pierson-Moskowitz unless given."""


class HeadedResponse(SpectralResponse):
    heading: float | None = None
    """Degrees: 180 is head seas and 90 is waves from starboard. The default is 180."""
    bearing: float | None = None
    """Where the bow points, clockwise from north. The heading then follows the wave direction."""
    spreading: Spreading | None = None
    """Left out, the sea is long-crested."""

    @model_validator(mode="after")
    def _heading_or_bearing(self) -> Self:
        if self.heading is not None and self.bearing is not None:
            raise problem("give `heading` or `bearing`, not both.", "bearing")
        return self

    def refuses(self, climate: Climate, estimate: EstimateEntry) -> str | None:
        if self.bearing is None or estimate.needs_record:
            return None
        if climate.model is None:
            return "a response with `bearing:` needs a direction, which a contour without a model lacks"
        if not climate.model.has_direction():
            return (
                "a response with `bearing:` needs a model with a `direction` variable "
                "(`associated: [direction]` in a fitted model)"
            )
        return None
