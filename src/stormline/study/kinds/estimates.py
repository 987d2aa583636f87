"""Long-term estimates from a joint model."""

from typing import Annotated, Literal

from pydantic import Field

from stormline.study.entries import EstimateEntry
from stormline.study.settings import Names, Probability


class Integration(EstimateEntry):
    """The full long-term integral over all sea states."""

    target = "stormline.longterm.integration:integration"
    reference = "Giske (2017), section 3.2"

    kind: Literal["integration"] = "integration"
    formulation: Literal["exact", "approximate"] = "exact"
    """Whether the log of the short-term distribution is averaged, or the distribution itself."""
    tolerance: Annotated[float, Field(ge=1e-8, le=0.1)] = 1e-4
    """The relative change in the value at which refinement stops."""


class ContourEstimate(EstimateEntry):
    """A short-term fractile at the worst sea state on each contour."""

    target = "stormline.longterm.contour:contour"
    reference = "Winterstein and Engebretsen (1998), eq. 6"
    needs_model = False
    needs_contours = True

    kind: Literal["contour"] = "contour"
    contours: Names = None
    """Only these contours."""
    fractile: Probability = 0.5
    """The fractile of the largest response in the sea state."""
