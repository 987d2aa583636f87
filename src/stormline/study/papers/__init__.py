"""Extra tables and figures of the bundled studies, one module a paper."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stormline.study.planning.plan import Plan


def extend(plan: "Plan") -> None:
    if plan.study.paper:
        import_module(f"{__name__}.{plan.study.paper}").extend(plan)
