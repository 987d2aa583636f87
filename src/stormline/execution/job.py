"""One unit of work, as plain data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from inspect import cleandoc, signature
from typing import Any

FILE = "__file__"
"""`{FILE: name}` in a job's options stands for one of the user's files."""


@dataclass
class Job:
    """What the script of `rule` needs to make `output`. Paths are relative to the results folder."""

    rule: str
    output: str
    labels: dict[str, str] = field(default_factory=dict)
    """The user's names: `dataset`, `model`, `contour`, `response`, `estimate`."""
    target: str = ""
    """The library function that does the work, as `module:function`."""
    options: dict[str, Any] = field(default_factory=dict)
    """Its keyword arguments: the entry's settings."""
    shared: dict[str, Any] = field(default_factory=dict)
    """The study-wide settings that the result depends on, and no others."""
    inputs: dict[str, list[str]] = field(default_factory=dict)
    """Other jobs' outputs, by role."""
    basis: list[str] = field(default_factory=list)
    """What is not real about the result, such as `synthetic data`. Passes downstream."""
    code: list[str] = field(default_factory=list)
    """Further modules that the job loads by name."""
    method: str = ""
    """What the job does, in words. By default, the first paragraph of the target's docstring."""
    reference: str = ""
    """The method's source."""

    @property
    def title(self) -> str:
        """The user's names for the result, or else its path."""
        return ", ".join(f"{kind} {name}" for kind, name in self.labels.items()) or self.output

    @property
    def upstream(self) -> list[str]:
        return [path for paths in self.inputs.values() for path in paths]

    @property
    def files(self) -> list[str]:
        """The user's files that the job reads, relative to the study."""
        return list(_files(self.options))


def _files(value: Any) -> Iterator[str]:
    if isinstance(value, dict) and FILE in value:
        yield value[FILE]
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _files(item)


def with_files(value: Any, convert: Callable[[str], Any]) -> Any:
    """A copy of `value` with each file's name converted."""
    if isinstance(value, list):
        return [with_files(item, convert) for item in value]
    if not isinstance(value, dict):
        return value
    if FILE in value:
        return convert(value[FILE])
    return {key: with_files(item, convert) for key, item in value.items()}


def resolve(target: str) -> Callable[..., Any]:
    module, _, name = target.partition(":")
    return getattr(import_module(module), name)


def summary(docstring: str | None) -> str:
    """The first paragraph, on one line."""
    return " ".join(cleandoc(docstring or "").partition("\n\n")[0].split())


def call(target: str, options: dict[str, Any], **offered: Any) -> Any:
    """Call `target` with its options, and with those of `offered` that it has parameters for."""
    function = resolve(target)
    wanted = signature(function).parameters
    return function(**{key: value for key, value in offered.items() if key in wanted}, **options)
