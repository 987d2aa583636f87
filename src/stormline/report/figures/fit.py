"""Fit diagnostics."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from stormline.artifacts.models import load_model
from stormline.execution.task import Task
from stormline.report.figures.contours import draw_data
from stormline.report.figures.style import axis_label, panels, return_period_axis
from stormline.stages.record import load_record


def fit(task: Task) -> Figure:
    """Hs against return period, and the period's quantiles given Hs, each over the data."""
    model, record = load_model(task.one("model")), load_record(task)
    assert record is not None
    data = record.peaks if model.event == "storm" else record.series
    figure, (tail, given) = panels(2)
    levels, index = np.unique(data["hs"], return_inverse=True)
    above = np.cumsum(np.bincount(index, data.hours)[::-1]) / data.hours.sum()
    shown = np.unique(np.geomspace(1, len(levels), 400).astype(int)) - 1
    periods = 1 / (above[shown] * model.events_per_year)
    tail.plot(periods, levels[::-1][shown], ".", color="0.3", markersize=4, label="data")
    periods = np.geomspace(2.1 / model.events_per_year, 20 * periods.max(), 80)
    tail.plot(periods, [model.return_value(period) for period in periods], label="model")
    return_period_axis(tail)
    tail.set_ylabel(axis_label("hs"))
    tail.legend()

    kind = model.names[1]
    draw_data(given, data["hs"], data[kind], data.hours)
    u = np.zeros((100, len(model.names)))
    u[:, 0] = np.linspace(-3, model.reliability_index(periods[-1]), 100)
    for probability, dash in ((0.95, "--"), (0.5, "-"), (0.05, ":")):
        u[:, 1] = ndtri(probability)
        given.plot(*model.from_normal(u).T[:2], dash, color="C1", label=f"{probability:.0%}")
    given.set(xlabel=axis_label("hs"), ylabel=axis_label(kind))
    given.legend(title="model quantile")
    return figure
