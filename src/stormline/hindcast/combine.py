"""Several realisations of one climate as one series."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from stormline.errors import InputError
from stormline.hindcast.series import Series


def combine(parts: Mapping[str, Series]) -> Series:
    """Their years add, their times may coincide, and no storm spans two of them."""
    for what, remedy, describe in (
        ("kinds of period", "Pick the same kind in each with `columns:`", lambda s: s.period_kind),
        ("calendars", "Analyse them apart", lambda s: s.calendar),
        ("forms", "Analyse them apart", lambda s: "scatter" if s.time is None else "series"),
    ):
        if len({describe(part) for part in parts.values()}) > 1:
            found = ", ".join(f"{name} has {describe(part)}" for name, part in parts.items())
            raise InputError(f"combine: the datasets have different {what} ({found}). {remedy}.")
    series = list(parts.values())
    shared = [name for name in series[0].values if all(name in part.values for part in series)]
    offsets = np.cumsum([0] + [part.realisation.max() + 1 for part in series])
    timed = series[0].time is not None
    return Series(
        values={name: np.concatenate([part[name] for part in series]) for name in shared},
        time=np.concatenate([part.require_time() for part in series]) if timed else None,
        hours=np.concatenate([part.hours for part in series]),
        realisation=np.concatenate([s.realisation + offsets[i] for i, s in enumerate(series)]),
        step_hours=max(series, key=len).step_hours,
        rows_read=sum(part.rows_read for part in series),
        calendar=series[0].calendar,
        dropped=dict(sum((Counter(part.dropped) for part in series), Counter())),
        notes=(f"separate realisations: {', '.join(parts)}",),
    )
