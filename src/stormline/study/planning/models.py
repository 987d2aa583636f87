"""Jobs that fit joint models."""

from dataclasses import replace

from stormline.study.entries import Climate, ModelEntry
from stormline.study.planning.narrowing import Coverage, admits
from stormline.study.planning.plan import TIMING, Plan, place, slug


def _fit(plan: Plan, climate: Climate, entry: ModelEntry) -> None:
    inputs = plan.record_inputs(climate)
    if entry.fitted_to != "storms":
        del inputs["storms"]
    shared = plan.shared("seed", *TIMING)
    job = plan.add_entry(
        "fit_model",
        f"{place(climate)}/models/{slug(climate.model_name)}.nc",
        entry,
        "model",
        labels=climate.labels,
        shared=shared,
        inputs=inputs,
    )
    plan.climates.append(climate)
    if climate.dataset:
        inputs = {**job.inputs, "model": [job.output]}
        plan.add_figure("fit", "stormline.report.figures.fit:fit", job.labels, inputs, shared)


def extend(plan: Plan) -> None:
    datasets = list(plan.climates)
    for name, entry in plan.study.models.items():
        coverage = Coverage(plan, "models", name)
        for base in [Climate()] if entry.fitted_to == "nothing" else datasets:
            climate = replace(base, model_name=name, model=entry)
            refusal = entry.refuses(base.dataset) if base.dataset else None
            if admits(entry, climate.labels) and coverage.accepts(climate.labels, refusal):
                _fit(plan, climate, entry)
        coverage.close("a dataset")
    if models := plan.outputs("fit_model"):
        tables = "stormline.report.tables.models"
        plan.add_table("parameters", f"{tables}:parameters", {"models": models})
        shared = plan.shared("return_periods")
        plan.add_table("return_values", f"{tables}:return_values", {"models": models}, shared)
