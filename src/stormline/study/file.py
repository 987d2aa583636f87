"""Reading a study file, with every fault traced to its line."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from stormline.errors import InputError
from stormline.study.schema import Study, first_problem

LARGEST_STUDY = 10_000_000


TEXT = "tag:yaml.org,2002:str"
TEXT_KEYS = {
    *("name", "paper", "unit", "command", "associated", "column", "sheet", "sheets"),
    *("file", "files", "drift", "first_order", "qtf"),
    *("dataset", "datasets", "combine", "model", "models", "contours"),
    *("response", "responses", "of", "estimates"),
}
"""Their values are names or words, which YAML would turn from `1.10` or `no` into 1.1 or False."""


def _keep_as_written(node: yaml.Node) -> None:
    for item in node.value if isinstance(node, yaml.SequenceNode) else [node]:
        if isinstance(item, yaml.ScalarNode) and item.tag.endswith(
            ("int", "float", "bool", "stamp")
        ):
            item.tag = TEXT


class _Loader(yaml.SafeLoader):
    """Keys and names stay as written, numbers are decimal, and a repeated key is an error."""

    def construct_number(self, node: yaml.ScalarNode) -> int | float | str:
        """YAML 1.1 would read a heading of `060` as octal, and `3:00` as 180."""
        if ":" in node.value:
            return str(node.value)
        if node.tag.endswith("float"):
            return self.construct_yaml_float(node)
        digits = node.value.lstrip("+-").isdecimal()
        return int(node.value) if digits else self.construct_yaml_int(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode) or key.value in seen:
                what = f"`{key.value}` is given twice" if key.id == "scalar" else "a key is missing"
                raise yaml.MarkedYAMLError(problem=what, problem_mark=key.start_mark)
            seen.add(key.value)
            if key.value != "<<":
                key.tag = TEXT
            if key.value in TEXT_KEYS:
                _keep_as_written(value)
        return super().construct_mapping(node, deep)


for _tag in ("int", "float"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", _Loader.construct_number)


@dataclass(frozen=True)
class StudyFile:
    path: Path
    study: Study
    tree: yaml.Node | None

    @property
    def folder(self) -> Path:
        return self.path.resolve().parent

    def error(self, message: str, *keys: str | int) -> InputError:
        """An error about the value at `keys`."""
        return _error(self.path, self.tree, message, keys)


def _error(path: Path, node: Any, message: str, keys: Sequence[str | int]) -> InputError:
    line, shown = 1, []
    for position, key in enumerate(keys):
        children = []
        if isinstance(node, yaml.MappingNode):
            children = [(name, value) for name, value in node.value if name.value == key]
        elif isinstance(node, yaml.SequenceNode) and isinstance(key, int):
            children = [(item, item) for item in node.value[key : key + 1]]
        if children:
            line, node = children[0][0].start_mark.line + 1, children[0][1]
        # Keys that are not in the file are pydantic's own, unless the last names a missing one.
        if isinstance(key, str) and (children or (position == len(keys) - 1 and key.islower())):
            shown.append(key)
    return InputError(f"{path}, line {line}: {'.'.join(shown) or 'the study'}: {message}")


def _text(path: Path) -> str:
    try:
        if path.stat().st_size > LARGEST_STUDY:
            raise InputError(f"{path}: too large for a study. Give the YAML file, not the data.")
        raw = path.read_bytes()
        wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return raw.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Give the path of a study file; "
            "`stormline init DIR` writes one."
        ) from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text. Save it as UTF-8.") from None


def load_study(path: Path | str, overrides: Mapping[str, Any] | None = None) -> StudyFile:
    """Read and validate a study. `overrides` replace top-level keys."""
    path = Path(path)
    try:
        loader = _Loader(_text(path))
        tree = loader.get_single_node()
        data = None if tree is None else loader.construct_document(tree)
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        raise InputError(
            f"{path}, line {mark.line + 1 if mark else 1}: not valid YAML: {cause}. Check the keys, "
            "the indentation (spaces, not tabs), the brackets and the quotes around `*`."
        ) from None
    if not isinstance(data, dict):
        raise _error(path, tree, "expected keys such as `datasets:`. See `stormline init`.", ())
    data = {"name": path.stem, **data, **(overrides or {})}
    try:
        study = Study.model_validate(data, context={"folder": path.resolve().parent})
    except ValidationError as error:
        raise _error(path, tree, *first_problem(error)) from None
    return StudyFile(path, study, tree)
