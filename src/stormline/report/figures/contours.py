"""The data with its contours."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from stormline.arrays import Array
from stormline.artifacts.contours import load_contours
from stormline.contours.base import Contour
from stormline.execution.task import Task, labels
from stormline.report.figures.style import COLOURS, DASHES, axis_label, panels
from stormline.stages.record import load_record
from stormline.variables import period_kind


def plane(names: tuple[str, ...]) -> tuple[str, str]:
    """The variables to draw across and up."""
    return period_kind(names) or next((n for n in names if n != "hs"), "hs"), "hs"


def draw_data(axes: Axes, x: Array, y: Array, weights: Array) -> None:
    counts, x_edges, y_edges = np.histogram2d(x, y, bins=(110, 60), weights=weights)
    counts = np.ma.masked_equal(counts.T, 0)
    norm = LogNorm(counts.min() / 20, counts.max())
    axes.pcolormesh(x_edges, y_edges, counts, cmap="Greys", norm=norm, alpha=0.8)


def draw_line(axes: Axes, line: Contour, **style: Any) -> None:
    x, y = (line[name] for name in plane(line.names))
    axes.plot(np.append(x, x[0]), np.append(y, y[0]), **style)


def contours(task: Task) -> Figure:
    figure, (axes,) = panels()
    for artifact, colour in zip(task.every("contours"), COLOURS * 9, strict=False):
        for line, dash in zip(load_contours(artifact), DASHES * 9, strict=False):
            label = f"{labels(artifact)['contour']}, {line.return_period:g} years"
            draw_line(axes, line, color=colour, linestyle=dash, linewidth=1.3, label=label)
    across, up = plane(line.names)
    if record := load_record(task):
        draw_data(axes, record.series[across], record.series[up], record.series.hours)
    axes.set(xlabel=axis_label(across), ylabel=axis_label(up), xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure
