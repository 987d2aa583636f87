"""Digests of what a job depends on: its settings, its files and its code."""

import hashlib
import json
import re
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from stormline import bundle
from stormline.execution.job import Job

IMPORT = re.compile(r"^\s*from (stormline[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _source(module: str) -> Path:
    return bundle.PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@cache
def _imports(path: Path) -> list[Path]:
    modules = [
        candidate
        for module, names in IMPORT.findall(path.read_text(encoding="utf-8"))
        for candidate in (module, *(f"{module}.{name}" for name in re.findall(r"\w+", names)))
    ]
    return [source for source in map(_source, modules) if source.is_file()]


@cache
def code_digest(rule: str, modules: tuple[str, ...]) -> str:
    """Covers the rule's script, `modules` and all of Stormline that they import."""
    pending = [bundle.ROOT / "workflow" / "scripts" / f"{rule}.py", *map(_source, modules)]
    seen: set[Path] = set()
    while pending:
        if (path := pending.pop()) not in seen:
            seen.add(path)
            pending += _imports(path)
    return hashlib.sha256("".join(sorted(map(file_digest, seen))).encode()).hexdigest()


def order(job: Job, folder: Path) -> dict[str, Any]:
    """All that decides the job's result besides its upstream jobs."""
    modules = tuple(filter(None, (job.target.partition(":")[0], *job.code)))
    return {
        "job": asdict(job),
        "files": {name: file_digest(bundle.locate(name, folder)) for name in job.files},
        "code": code_digest(job.rule, modules),
    }


def write_order(job: Job, folder: Path, store: Path) -> str:
    """Leave the job's order in `store` for its script, under the digest that is returned."""
    text = json.dumps(order(job, folder))
    digest = hashlib.sha256(text.encode()).hexdigest()
    path = store / f"{digest}.json"
    if not path.exists() or path.stat().st_size != len(text):
        store.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return digest
