"""A response amplitude operator from a HydroStar .rao file or from a table."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from stormline.arrays import Array
from stormline.errors import InputError
from stormline.hindcast.source import Source, decode
from stormline.hindcast.table import read_table
from stormline.response.frequency_column import frequencies
from stormline.response.headings import Amplitudes, from_amplitudes
from stormline.response.linear import LinearResponse
from stormline.waves.spectra import Spectrum

FEWEST_FREQUENCIES = 3
HIGHEST_FREQUENCY = 1000
_NOT_PER_METRE = re.compile(r"(?i)/\s*(ft|foot|feet|cm|°|deg\w*|rad\w*)$")
"""Per another length, or per wave slope."""


def _response_unit(stated: str) -> str:
    """`N.m/m` per metre of wave amplitude is a response in `N m`."""
    return re.sub(r"\s*/\s*m$", "", stated.strip()).replace(".", " ")


def _header(text: str, pattern: str, default: str = "") -> str:
    found = re.search(rf"^\s*#\s*{pattern}", text, re.MULTILINE | re.IGNORECASE)
    return found[1] if found else default


def _hydrostar_rows(source: Source, text: str, headings: int) -> Array:
    rows = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                rows.append(np.array(line.split(), dtype=float))
            except ValueError as error:
                raise source.error(f"{error}. Export the RAO again.", number) from None
            if len(rows[-1]) != 1 + 2 * headings or not np.isfinite(rows[-1]).all():
                raise source.error(
                    f"expected a frequency, {headings} amplitudes and {headings} phases, all "
                    f"finite, but found {len(rows[-1])} values. Export the RAO again.",
                    number,
                )
    if not rows or not _header(text, "(ENDFILE)"):
        raise source.error("ends without #ENDFILE, so it may be truncated. Export the RAO again.")
    return np.array(rows)


def read_hydrostar(source: Source, text: str) -> Amplitudes:
    """After the header, each row is a wave frequency, the amplitudes and then the phases."""
    axis = _header(text, r"-+\s*([a-z][^-\n]*)-", "w(r/s)").strip()
    if axis != "w(r/s)":
        raise source.error(f"its first column is `{axis}`. Export it against wave frequency.")
    if not _header(text, "(AMP/PHASE)"):
        raise source.error("is not marked AMP/PHASE. Export it as amplitudes and phases.")
    if _header(text, r"UNIT\s*:.*(/m\^?2)\s*$"):
        raise source.error("is per square metre of wave: a second-order load. Give a linear RAO.")
    try:
        headings = np.array(_header(text, "HEADING(.*)").split(), dtype=float)
        speed = float(_header(text, r"Forward speed\s*:\s*(\S+)", "0"))
        depth = float(_header(text, r"Waterdepth\s*:\s*(\S+)", "inf").rstrip("."))
    except ValueError as error:
        raise source.error(f"its header is damaged ({error}). Export the RAO again.") from None
    rows = _hydrostar_rows(source, text, len(headings))
    unit = _response_unit(_header(text, r"UNIT\s*:(.*)"))
    values = rows[:, 1 : 1 + len(headings)]
    return Amplitudes(rows[:, 0], headings, values, unit, speed, depth or np.inf)


def read_rao_table(path: Path, heading: float) -> Amplitudes:
    """One row for each frequency and heading. A table without headings is taken to be for `heading`."""
    table = read_table(path)
    omega = frequencies(table)
    found = table.find("amplitude", "amp", "rao")
    column = table.position("amplitude" if found is None else found)
    values = table.numbers(column)
    angle = table.find("heading", "direction")
    headings = np.full(len(table), heading) if angle is None else table.numbers(angle, "deg")
    distinct, row = np.unique(omega, return_inverse=True)
    angles, position = np.unique(headings, return_inverse=True)
    grid = np.full((len(distinct), len(angles)), np.nan)
    grid[row, position] = values
    table.require(
        grid[row, position] == values,
        "this frequency and heading come again with another amplitude. Keep one.",
    )
    for i, j in np.argwhere(np.isnan(grid)):
        raise table.error(
            f"has no row for {distinct[i]:.4g} rad/s at heading {angles[j]:g}. Give every "
            "heading the same frequencies."
        )
    return Amplitudes(distinct, angles, grid, _response_unit(table.unit(column)))


def read_rao(path: Path, heading: float = 180) -> Amplitudes:
    source = Source(path)
    text = "" if path.suffix.lower() == ".xlsx" else decode(b"".join(source.blocks()))
    hydrostar = _header(text, "(NBHEADING)")
    table = read_hydrostar(source, text) if hydrostar else read_rao_table(path, heading)
    omega, rows = np.unique(table.omega, return_index=True)
    in_range = omega[0] >= 0 and omega[-1] <= HIGHEST_FREQUENCY
    if len(omega) < max(len(table.omega), FEWEST_FREQUENCIES) or not in_range:
        raise source.error(
            f"needs at least {FEWEST_FREQUENCIES} different frequencies between 0 and "
            f"{HIGHEST_FREQUENCY} rad/s, each given once. Check the frequencies."
        )
    if _NOT_PER_METRE.search(table.unit):
        raise source.error(
            f"its amplitudes are in `{table.unit}`. Give them per metre of wave amplitude."
        )
    if (table.values < 0).any():
        raise source.error("has negative amplitudes. Give the modulus of the transfer function.")
    return replace(table, omega=omega, values=table.values[rows])


def rao(
    file: Path,
    heading: float | None = None,
    bearing: float | None = None,
    spreading: Mapping[str, float] | None = None,
    spectrum: Mapping[str, Any] | None = None,
    unit: str | None = None,
) -> LinearResponse:
    table = read_rao(Path(file), 180 if heading is None else heading)
    table = replace(table, unit=unit or table.unit)
    try:
        return from_amplitudes(table, Spectrum.from_settings(spectrum), heading, bearing, spreading)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
