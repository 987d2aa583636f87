"""Whether a record can carry what is asked of it."""

LONGEST_EXTRAPOLATION = 4


def short_record(years_observed: float, return_period: float) -> list[str]:
    """A warning where the return period is more than four times the record."""
    if return_period <= LONGEST_EXTRAPOLATION * years_observed:
        return []
    return [
        f"the record is short: {years_observed:.3g} years observed for a return period of "
        f"{return_period:g} years"
    ]
