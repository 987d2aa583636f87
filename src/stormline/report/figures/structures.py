"""Figures of floating structures."""

import numpy as np
from matplotlib.figure import Figure

from stormline.execution.task import Task
from stormline.report.figures.style import COLOURS, SYMBOLS, panels

MOST_SHAPES = 20


def mode_shapes(task: Task) -> Figure:
    """The lowest wet modes in plan, with their natural frequencies and damping ratios. Each complex
    shape is shown at the moment when it is largest; dashes show the vertical motion."""
    survey = task.one("modes")
    x, y, shapes = (survey[name].values for name in ("x", "y", "shape"))
    rows = max(-(-min(len(shapes), MOST_SHAPES) // 2), 1)
    figure = Figure(figsize=(9.2, 1.25 * rows + 0.9), layout="constrained")
    grid = figure.subplots(rows, 2, sharex=True, sharey=True, squeeze=False)
    scale = 0.05 * max(np.ptp(x), np.ptp(y), 1)
    for k, (axes, shape) in enumerate(zip(grid.flat, shapes, strict=False)):
        axes.plot(x, y, color="0.7", linewidth=0.8)
        axes.plot(survey["body_x"], survey["body_y"], "s", color="0.6", markersize=2.5)
        axes.plot(x + scale * shape[:, 0], y + scale * shape[:, 1], color=COLOURS[0])
        if np.abs(shape[:, 2]).max() > 0.2:
            axes.plot(x, y + scale * shape[:, 2], "--", color=COLOURS[1])
        omega, ratio = float(survey["frequency"][k]), float(survey["damping_ratio"][k])
        axes.set_title(f"Mode {k + 1}: {omega:.3f} rad/s, damping {ratio:.2%}", fontsize=9)
    for axes in grid[-1]:
        axes.set_xlabel("x (m)")
    for axes in grid[:, 0]:
        axes.set_ylabel("y (m)")
    return figure


def response_spectrum(task: Task) -> Figure:
    """The spectrum of the response in one sea state, above that of the waves."""
    survey = task.one("spectrum")
    omega, response, about = survey["omega"].values, survey["response"].values, survey.attrs
    figure, (upper, lower) = panels(rows=2)
    figure.set_figheight(5.6)
    lower.sharex(upper)
    upper.plot(omega, response, linewidth=1)
    lower.plot(omega, survey["waves"], color=COLOURS[1])
    state = [
        f"{symbol} = {about[name]:g} {'m' if name == 'hs' else 's'}"
        for name, symbol in SYMBOLS.items()
        if name in about
    ]
    state += [f"heading {about['heading']:g}°"] if "heading" in about else []
    unit = about["response_unit"]
    upper.set_title(f"{', '.join(state)}: standard deviation {about['std']:.4g} {unit}")
    upper.set_ylabel(f"Response ({unit if unit.isalpha() else f'({unit})'}² s/rad)")
    lower.set(xlabel="Frequency (rad/s)", ylabel="Waves (m² s/rad)")
    seen = (response >= 0.003 * response.max()) | (survey["waves"] >= 0.03 * survey["waves"].max())
    upper.set_xlim(0, omega[seen.values][-1])
    return figure
