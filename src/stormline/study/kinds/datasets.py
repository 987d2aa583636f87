"""Kinds of dataset."""

from typing import Annotated, ClassVar

from pydantic import Field, field_validator

from stormline.study.entries import DatasetEntry
from stormline.study.kinds.variables import Variables
from stormline.study.settings import Files, Positive, Settings, problem


class StormSettings(Settings):
    """How storms are picked from a series."""

    threshold: Positive | None = None
    """Hs in metres. By default, the value exceeded 5 % of the time."""
    separation_hours: Positive | None = None
    """Exceedances further apart are separate storms. By default, from the serial correlation."""


class StormyDataset(DatasetEntry):
    planning_keys: ClassVar[set[str]] = {"storms"}

    storms: StormSettings = StormSettings()
    """How storms are picked."""


class FileDataset(StormyDataset):
    """Sea states from files."""

    key = "files"
    target = "stormline.hindcast.read:read_series"

    files: Files
    """Paths or patterns."""
    columns: dict[str, str] | None = None
    """The file's column for each variable, where it is not recognised."""


class Synthetic(Settings):
    """A series drawn from a stated joint distribution."""

    variables: Variables
    """As in a given model."""
    years: Annotated[float, Field(ge=0.1, le=10_000)] = 30
    """The length of the series."""
    step_hours: Annotated[float, Field(ge=0.25, le=24)] = 3
    """The time between sea states."""
    start_year: Annotated[int, Field(ge=1600, le=3000)] = 1971
    """The first year."""
    persistence_hours: Annotated[float, Field(gt=0, le=1000)] = 14
    """The time scale of the serial correlation, which falls to 1/e in 2.15 times this."""
    seasonality: Annotated[float, Field(ge=0, le=3)] = 0.9
    """The seasonal swing of the first variable, in standard deviations of the weather."""
    prevailing_direction: float = 250
    """Degrees, coming from; unused if the variables have a direction."""


class SyntheticDataset(StormyDataset):
    """Synthetic sea states, labelled as such in every result."""

    key = "synthetic"
    target = "stormline.stages.synthetic:synthetic_series"

    synthetic: Synthetic

    def basis(self) -> list[str]:
        return ["synthetic data"]


class CombinedDataset(StormyDataset):
    """Other datasets, as separate realisations of one climate."""

    key = "combine"
    target = "stormline.hindcast.combine:combine"
    planning_keys: ClassVar[set[str]] = {"storms", "combine"}

    combine: Annotated[list[str], Field(min_length=1)]
    """The datasets' names."""

    @field_validator("combine")
    @classmethod
    def _once_each(cls, names: list[str]) -> list[str]:
        if len(set(names)) < len(names):
            raise problem("a dataset is named twice, so its years would count twice. Remove one.")
        return names

    def parts(self) -> list[str]:
        return self.combine
