"""Several realisations of one climate as one series."""

from collections import Counter
from collections.abc import Mapping
from itertools import combinations

import numpy as np

from stormline.errors import InputError
from stormline.hindcast.series import Series

LEAST_OVERLAP, NEARLY_ALL = 0.01, 0.9
"""As shares: of the shorter series' rows, and of the rows that overlap."""
ROUNDING = 0.006
"""In metres: a little more than rounding to centimetres can change."""


def _overlap(one: Series, other: Series) -> bool:
    """Whether the two have the same Hs at the times they share, as two extracts of one record do."""
    if one.time is None or other.time is None:
        return False
    _, here, there = np.intersect1d(one.time, other.time, return_indices=True)
    if len(here) <= LEAST_OVERLAP * min(len(one), len(other)):
        return False
    return np.isclose(one["hs"][here], other["hs"][there], atol=ROUNDING).mean() > NEARLY_ALL


def combine(parts: Mapping[str, Series]) -> Series:
    """Their years add, their times may coincide, and no storm spans two of them."""
    for what, remedy, describe in (
        (
            "kinds of period",
            "Pick one kind in all with `period_kind:` or `columns:`",
            lambda s: s.period_kind,
        ),
        ("forms", "Analyse them apart", lambda s: "scatter" if s.time is None else "series"),
        ("calendars", "Analyse them apart", lambda s: s.calendar),
    ):
        if len({describe(part) for part in parts.values()}) > 1:
            found = ", ".join(
                f"{name} has {describe(part) or 'none'}" for name, part in parts.items()
            )
            raise InputError(f"combine: the datasets have different {what} ({found}). {remedy}.")
    series = list(parts.values())
    if len(series) > 1 and (unknown := [name for name in parts if not parts[name].length_known]):
        raise InputError(
            f"combine: the length of {' and '.join(unknown)} is unknown, so there is nothing to "
            "weigh the scatter diagrams by. Give each its `years`."
        )
    shared = [name for name in series[0].values if all(name in part.values for part in series)]
    offsets = np.cumsum([0] + [part.realisation.max() + 1 for part in series])
    timed = series[0].time is not None
    notes = [f"separate realisations: {', '.join(parts)}"]
    if lost := sorted({name for part in series for name in part.values} - set(shared)):
        notes.append(f"left out, since not all parts have them: {', '.join(lost)}")
    warnings = [warning for part in series for warning in part.warnings]
    warnings += [
        f"{a} and {b} hold the same sea states, whose years count twice"
        for a, b in combinations(parts, 2)
        if _overlap(parts[a], parts[b])
    ]
    return Series(
        values={name: np.concatenate([part[name] for part in series]) for name in shared},
        time=np.concatenate([part.require_time() for part in series]) if timed else None,
        hours=np.concatenate([part.hours for part in series]),
        realisation=np.concatenate([s.realisation + offsets[i] for i, s in enumerate(series)]),
        step_hours=max(series, key=len).step_hours,
        rows_read=sum(part.rows_read for part in series),
        calendar=series[0].calendar,
        dropped=dict(sum((Counter(part.dropped) for part in series), Counter())),
        notes=tuple(notes),
        warnings=tuple(dict.fromkeys(warnings)),
        length_known=series[0].length_known,
    )
