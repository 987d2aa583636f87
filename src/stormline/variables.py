"""The names that sea-state variables go by."""

from collections.abc import Iterable

PERIOD_KINDS = ("tp", "tz", "te", "tm01")


def period_kind(names: Iterable[str]) -> str | None:
    """The first of `names` that is a wave period."""
    return next((name for name in names if name in PERIOD_KINDS), None)
