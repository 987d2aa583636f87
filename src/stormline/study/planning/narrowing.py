"""An entry applies to all that it can, unless it names what to work on."""

from collections.abc import Iterable, Mapping

from stormline.study.entries import Entry
from stormline.study.planning.plan import Plan
from stormline.study.settings import suggestion

NARROWING = {
    "datasets": "dataset",
    "models": "model",
    "contours": "contour",
    "responses": "response",
}


def admits(
    entry: Entry, labels: Mapping[str, str], kinds: Iterable[str] = ("dataset", "model")
) -> bool:
    """Whether the entry's own lists of these `kinds` let it work on what has `labels`."""
    lists = {kind: getattr(entry, f"{kind}s", None) for kind in kinds}
    return all(names is None or labels.get(kind) in names for kind, names in lists.items())


class Coverage:
    """Keeps what an entry was and was not applied to, so that nothing it names is passed over."""

    def __init__(self, plan: Plan, section: str, name: str) -> None:
        self.plan, self.keys = plan, (section, name)
        entry = getattr(plan.study, section)[name]
        self.named = [(key, item) for key in NARROWING for item in getattr(entry, key, None) or ()]
        self.used: set[tuple[str, str]] = set()
        self.reasons: dict[tuple[str, str] | None, str] = {}
        for key, item in self.named:
            if item not in (known := getattr(plan.study, key)):
                message = f"there is no {NARROWING[key]} `{item}`. {suggestion(item, known)}"
                raise plan.source.error(message, *self.keys, key)

    def accepts(self, labels: Mapping[str, str], refusal: str | None) -> bool:
        """Note one candidate, which is taken unless there is a `refusal`."""
        if refusal is None:
            self.used.update(labels.items())
        else:
            self.reasons |= dict.fromkeys([None, *labels.items()], refusal)
        return refusal is None

    def close(self, needs: str) -> None:
        """Fail if something named went unused, or if the entry found nothing to work on."""
        for key, item in self.named:
            if (label := (NARROWING[key], item)) not in self.used:
                reason = self.reasons.get(label, "it fits with nothing else that the entry may use")
                message = f"cannot work on `{item}`: {reason}. Take it off this list."
                raise self.plan.source.error(message, *self.keys, key)
        if not self.used:
            reason = self.reasons.get(None, f"it needs {needs}")
            message = f"has nothing to work on: {reason}. Add that, or remove the entry."
            raise self.plan.source.error(message, *self.keys)
