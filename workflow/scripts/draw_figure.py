"""Draw one figure."""

import matplotlib.style

from stormline.execution.task import Task, run
from stormline.report.figures.style import STYLE, save_figure


def draw_figure(task: Task) -> None:
    title = ", ".join(f"{kind} {name}" for kind, name in task.job.labels.items())
    with matplotlib.style.context(["default", STYLE]):
        save_figure(task.call(task=task), task.output, title, task.job.basis)


if __name__ == "__main__":
    run(draw_figure)
