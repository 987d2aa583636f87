"""How a return period becomes a probability."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Timing:
    """The length of a sea state and of a year."""

    state_hours: float = 3.0
    days_per_year: float = 365.25

    @property
    def states_per_year(self) -> float:
        return 24 * self.days_per_year / self.state_hours

    @property
    def duration(self) -> float:
        """The length of a sea state in seconds."""
        return 3600 * self.state_hours
