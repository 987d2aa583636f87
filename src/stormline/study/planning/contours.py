"""Jobs that trace contours."""

from stormline.study.planning.narrowing import Coverage, admits
from stormline.study.planning.plan import TIMING, Plan, place, slug


def extend(plan: Plan) -> None:
    for name, entry in plan.study.contours.items():
        coverage = Coverage(plan, "contours", name)
        for climate in plan.climates:
            if entry.needs_model != bool(climate.model) or not admits(entry, climate.labels):
                continue
            if coverage.accepts(climate.labels, entry.refuses(climate)):
                parts = "/".join(map(slug, filter(None, (climate.model_name, name))))
                plan.add_entry(
                    "trace_contour",
                    f"{place(climate)}/contours/{parts}.nc",
                    entry,
                    "contours",
                    labels=climate.labels | {"contour": name},
                    shared=plan.shared("seed", "return_periods", *TIMING),
                    inputs=plan.model_inputs(climate)
                    | (plan.record_inputs(climate) if entry.needs_record else {}),
                )
        coverage.close("a model" if entry.needs_model else "a dataset")
    for climate in plan.climates:
        if lines := [job.output for job in plan.within("trace_contour", climate)]:
            inputs = plan.record_inputs(climate) | plan.model_inputs(climate) | {"contours": lines}
            target = "stormline.report.figures.contours:contours"
            plan.add_figure(
                "contours", target, climate.labels, inputs, plan.shared("seed", *TIMING)
            )
    if lines := plan.outputs("trace_contour"):
        plan.add_table("contours", "stormline.report.tables.contours:contours", {"contours": lines})
