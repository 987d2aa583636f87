"""Writing a table."""

from pathlib import Path

import pandas as pd

from stormline.artifacts.files import atomic

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


def write_csv(table: pd.DataFrame, path: Path) -> None:
    text = table.select_dtypes(exclude="number").columns
    table = table.assign(**{name: table[name].map(_as_text) for name in text})
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False, float_format="%.9g", lineterminator="\n")
