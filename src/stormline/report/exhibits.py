"""Any table or figure, made ready for the page within a budget of bytes."""

import base64
import io
import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image

from stormline.report.cells import Row, number, read_rows, rounded
from stormline.report.lineage import LABELS

OPEN_ROWS = 40
"""A longer table is folded, and not printed."""
MOST_ROWS = 500
"""A longer table is only offered as a file."""
MOST_COLUMNS = 11
LINE_WIDTH = 125
"""In characters. A long, narrow table is cut into parts that stand side by side."""
SHORTEST_PART = 8
LARGEST_DOWNLOAD = 400_000
FIGURE_BUDGET = 9_000_000
"""Bytes of all figures together, which keeps the page small enough to mail."""
WIDEST_FIGURE = 1500


@dataclass
class Notes:
    """The warnings of all tables, numbered once."""

    numbers: dict[str, int] = field(default_factory=dict)
    whole: list[str] = field(default_factory=list)
    """Warnings that hold the separator of a table's cell, and must not be split at it."""

    def refer(self, cell: str) -> list[int]:
        for text in self.whole:
            cell = cell.replace(text, text.replace("; ", ";\n"))
        parts = [part.replace(";\n", "; ") for part in cell.split("; ") if part]
        return sorted({self.numbers.setdefault(part, len(self.numbers) + 1) for part in parts})


def _data_address(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _shown(column: str, cell: str) -> str:
    value = number(cell)
    if column in (*LABELS, "cell", "table") or math.isnan(value) or cell.lstrip("-").isdigit():
        return cell
    return min(cell, rounded(value, 5), key=len)


def _grids(rows: list[Row], columns: list[str]) -> list[list[list[str]]]:
    """Grids that fit a page's width, each with its header row first."""
    grid = [columns, *([row[column] for column in columns] for row in rows)]
    width = sum(max(map(len, column)) + 3 for column in zip(*grid, strict=True))
    if (abreast := min(LINE_WIDTH // width, len(rows) // SHORTEST_PART)) > 1:
        length = math.ceil(len(rows) / abreast)
        return [[columns, *grid[start : start + length]] for start in range(1, len(grid), length)]
    keys = [i for i, column in enumerate(columns) if column in (*LABELS, "return_period")][:5]
    if len(columns) > MOST_COLUMNS > len(rows) + 2:
        grid, keys = [list(line) for line in zip(*grid, strict=True)], [0]
    rest = [i for i in range(len(grid[0])) if i not in keys]
    if len(grid[0]) <= MOST_COLUMNS:
        return [grid]
    step = math.ceil(len(rest) / math.ceil(len(rest) / (MOST_COLUMNS - len(keys))))
    parts = [keys + rest[start : start + step] for start in range(0, len(rest), step)]
    return [[[line[i] for i in part] for line in grid] for part in parts]


@dataclass
class Table:
    name: str
    caption: str
    count: int
    download: str = ""
    common: dict[str, str] = field(default_factory=dict)
    """The columns that are the same in every row."""
    tally: dict[str, int] = field(default_factory=dict)
    grids: list[list[list[str]]] = field(default_factory=list)

    @property
    def folded(self) -> bool:
        return self.count > OPEN_ROWS


def table(results: Path, output: str, caption: str, notes: Notes) -> Table:
    path = results / output
    stored = read_rows(path)
    shown = Table(output, caption, len(stored))
    if path.stat().st_size <= LARGEST_DOWNLOAD:
        shown.download = _data_address(path.read_bytes(), "text/csv")
    shown.tally = dict(Counter(row["status"] for row in stored if row.get("status")))
    marks = {
        cell: notes.refer(cell) for cell in dict.fromkeys(r.get("warning", "") for r in stored)
    }
    if not 0 < len(stored) <= MOST_ROWS:
        return shown
    rows = [{column: _shown(column, cell) for column, cell in row.items()} for row in stored]
    for row in rows:
        row["warning"] = ", ".join(f"W{n}" for n in marks[row.get("warning", "")])
    values = {column: {row[column] for row in rows} for column in rows[0]}
    columns = [column for column, found in values.items() if found != {""}]
    if len(rows) > 1 and any(len(found) > 1 for found in values.values()):
        shown.common = {column: rows[0][column] for column in columns if len(values[column]) == 1}
    shown.grids = _grids(rows, [column for column in columns if column not in shown.common])
    return shown


def picture(path: Path) -> str:
    """The figure with a palette of colours, which takes a third of the space."""
    with Image.open(path) as original:
        image = original.convert("RGB")
    if image.width > WIDEST_FIGURE:
        size = (WIDEST_FIGURE, round(image.height * WIDEST_FIGURE / image.width))
        image = image.resize(size, Image.Resampling.HAMMING)
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    palette = image.getpalette() or []
    colours = (palette[start : start + 3] for start in range(0, len(palette), 3))
    image.putpalette(
        [v for c in colours for v in ([255] * 3 if min(c) >= 250 else c)]
    )  # pure white
    image.save(stream := io.BytesIO(), "png", compress_level=4)
    return _data_address(stream.getvalue(), "image/png")


def pictures(results: Path, outputs: list[str]) -> dict[str, str]:
    """As many of the figures as the budget allows, in the order given."""
    found: dict[str, str] = {}
    spent = 0
    for output in outputs:
        if spent < FIGURE_BUDGET:
            found[output] = picture(results / output)
            spent += len(found[output])
    return found
