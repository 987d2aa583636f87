"""Kinds of contour."""

from typing import Annotated, Literal

from pydantic import Field

from stormline.study.entries import ContourEntry

Points = Annotated[int, Field(ge=8, le=10_000)]


class Iform(ContourEntry):
    """The image of a circle of radius β in standard normal space."""

    target = "stormline.contours.iform:iform"
    reference = "Winterstein and Engebretsen (1998)"

    kind: Literal["iform"] = "iform"
    points: Points = 360
    """The number of points on the line."""


class DirectSampling(ContourEntry):
    """The convex contour whose every tangent cuts off the exceedance probability."""

    target = "stormline.contours.direct_sampling:direct_sampling"
    reference = "Vanem et al., section 1.1"

    kind: Literal["direct_sampling"] = "direct_sampling"
    points: Points = 180
    """The number of tangents."""
