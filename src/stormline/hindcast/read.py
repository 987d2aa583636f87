"""Sea states from files: NORA10 text and plain CSV."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from stormline.errors import InputError
from stormline.hindcast.series import Series


def _table(path: Path, columns: Mapping[str, str]) -> pd.DataFrame:
    if "NORA10" in str(pd.read_csv(path, nrows=0).columns[0]):
        table = pd.read_csv(path, sep=r"\s+", skiprows=3)
        table["time"] = pd.to_datetime(
            {"year": table["YEAR"], "month": table["M"], "day": table["D"], "hour": table["H"]}
        )
        return table.rename(columns={"HS": "hs", "TP": "tp", "DIRM": "direction"})
    table = pd.read_csv(path).rename(columns={theirs: ours for ours, theirs in columns.items()})
    return table.assign(time=pd.to_datetime(table["time"], format="ISO8601"))


def read_series(files: Sequence[Path], columns: Mapping[str, str] | None = None) -> Series:
    tables = []
    for path in files:
        try:
            tables.append(_table(path, columns or {}))
        except (OSError, ValueError, KeyError, EOFError) as error:
            raise InputError(
                f"{path}: cannot be read as NORA10 or CSV ({error}). Name the columns under "
                "`columns:`."
            ) from None
    table = pd.concat(tables).sort_values("time")
    names = [name for name in ("hs", "tp", "tz", "te", "tm01", "direction") if name in table]
    time = table["time"].to_numpy("datetime64[s]").astype(float)
    step = float(np.median(np.diff(time))) / 3600
    return Series(
        values={name: table[name].to_numpy(float) for name in names},
        time=time,
        hours=np.full(len(time), step),
        realisation=np.zeros(len(time), dtype=int),
        step_hours=step,
        rows_read=len(time),
    )
