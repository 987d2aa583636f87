"""The study file's JSON schema and its page of the manual, both made from the pydantic models.

Run as a module, it rewrites the two files in a checkout.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from stormline import bundle
from stormline.study.entries import SECTIONS
from stormline.study.schema import Study, kinds_of

Schema = dict[str, Any]
SCHEMA_FILE = Path("config", "study.schema.json")
PAGE = Path("docs", "study-file.md")
WORDS = {"string": "text", "boolean": "true or false", "object": "mapping"}
LIMITS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
INTRODUCTION = """\
# The study file

<!-- Made from the schema by `make docs`. Change the docstrings in src/stormline/study/. -->

A study is one YAML file, and its paths are relative to it. Each section maps names of your choice to
settings. `kind` defaults to the name, so `iform: {}` is whole. Sections may be left out, and an
unknown key is an error. A list of one item may be written as the item. A path that begins with
`stormline:` is one of Stormline's own files.

An entry applies to everything upstream that it can work on. The keys `datasets`, `models`,
`contours` and `responses` in an entry narrow that, and naming something that it cannot work on is an
error. Numbers are decimal, so `060` is 60. A name has up to 60 characters, no slash and no leading dot.

`config/study.schema.json` is the same as a JSON schema, for editors.
"""


def json_schema() -> Schema:
    kinds = {section: kinds_of(section) for section in SECTIONS}
    models: list[type[BaseModel]] = [
        Study,
        *(entry for known in kinds.values() for entry in known.values()),
    ]
    references, schema = models_json_schema([(model, "validation") for model in models])
    study = schema["$defs"].pop("Study")
    for section, known in kinds.items():
        choices = [references[entry, "validation"] for entry in known.values()]
        entries = {"anyOf": [*choices, {"type": "null"}]}
        study["properties"][section] = {"type": "object", "additionalProperties": entries}
    del study["required"]  # the name comes from the file's
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **study, **schema}


def _line(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def _heading(name: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", name.rpartition("__")[2]).capitalize()


def _value(schema: Schema, nested: list[str]) -> str:
    """A value's type in words. The mappings that it refers to are added to `nested`."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        nested += [name] * (name not in nested)
        return f"[{_heading(name).lower()}](#{_heading(name).lower().replace(' ', '-')})"
    if options := schema.get("anyOf") or schema.get("oneOf"):
        unsaid = [{"type": "null"}, *(option.get("items") for option in options)]
        words = (_value(option, nested) for option in options if option not in unsaid)
        return " or ".join(dict.fromkeys(words))
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{choice}`" for choice in schema.get("enum") or [schema["const"]])
    if schema.get("type") == "array":
        items = schema.get("items") or schema.get("prefixItems", [{}])[0]
        fixed = schema.get("minItems", 0) == schema.get("maxItems")
        length = f" of {schema['maxItems']}" if fixed else ""
        return f"list{length} ({_value(items, nested)})"
    if isinstance(schema.get("additionalProperties"), dict):
        return f"names, each with {_value(schema['additionalProperties'], nested)}"
    limits = [f"{sign} {schema[key]:g}" for key, sign in LIMITS.items() if key in schema]
    kind = schema.get("type", "any")
    return " ".join([WORDS.get(kind) or kind, ", ".join(limits)]).strip()


def _block(title: str, model: Schema, nested: list[str], hidden: set[str]) -> Iterator[str]:
    yield f"\n{title}\n\n{_line(model.get('description', ''))}\n"
    keys = {key: schema for key, schema in model["properties"].items() if key not in hidden}
    if keys:
        yield "| Key | Value | Default | Meaning |\n|---|---|---|---|"
    for key, schema in keys.items():
        default = schema.get("default")
        shown = "" if default is None or isinstance(default, dict) else f"`{json.dumps(default)}`"
        shown = "required" if key in model.get("required", ()) else shown.replace('"', "")
        meaning = _line(schema.get("description", ""))
        yield f"| `{key}` | {_value(schema, nested)} | {shown} | {meaning} |"


def page() -> str:
    schema = json_schema()
    nested: list[str] = []
    lines = [INTRODUCTION.rstrip(), *_block("## Top level", schema, nested, set(SECTIONS))]
    for section in SECTIONS:
        lines.append(f"\n## `{section}`")
        choices = schema["properties"][section]["additionalProperties"]["anyOf"]
        for kind, choice in zip(kinds_of(section), choices, strict=False):
            model = schema["$defs"][choice["$ref"].rpartition("/")[2]]
            lines += _block(f"### `{kind}`", model, nested, {"kind", *SECTIONS})
    lines.append("\n## Nested settings")
    for name in nested:  # grows as it is read
        lines += _block(f"### {_heading(name)}", schema["$defs"][name], nested, set())
    return "\n".join(lines) + "\n"


def generated() -> dict[Path, str]:
    """Each file's place in a checkout, and its text."""
    schema = json.dumps(json_schema(), indent=1, ensure_ascii=False) + "\n"
    return {bundle.ROOT / SCHEMA_FILE: schema, bundle.ROOT / PAGE: page()}


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
