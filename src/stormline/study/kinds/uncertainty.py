"""The `uncertainty:` key."""

from typing import Annotated

from pydantic import Field

from stormline.study.settings import Probability, Settings


class Uncertainty(Settings):
    """Intervals by resampling each dataset."""

    resamples: Annotated[int, Field(ge=20)] = 200
    """The number of resampled records."""
    level: Probability = 0.95
    """The intervals' confidence level."""
