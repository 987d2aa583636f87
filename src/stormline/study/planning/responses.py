"""Jobs that build response models: the work that no sea state changes."""

from stormline.study.planning.narrowing import Coverage
from stormline.study.planning.plan import Plan, slug


def extend(plan: Plan) -> None:
    for name, entry in plan.study.responses.items():
        Coverage(plan, "responses", name)  # checks the names that it is narrowed to
        output = f"responses/{slug(name)}.nc"
        plan.add_entry("build_response", output, entry, "response", labels={"response": name})
