"""Where the workflow and the bundled studies are, in a wheel or in a checkout."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
PREFIX = "stormline:"
"""Marks a path in a study as one of Stormline's own files."""


def examples() -> dict[str, Path]:
    """The bundled studies by name."""
    studies = sorted((ROOT / "config" / "studies").glob("*.yaml"))
    return {"tanker": ROOT / "config" / "config.yaml"} | {path.stem: path for path in studies}


def locate(name: str, folder: Path) -> Path:
    """The file that a study in `folder` means by `name`, as short a path as reaches it."""
    if name.startswith(PREFIX):
        return ROOT / name.removeprefix(PREFIX)
    path = Path(os.path.normpath(folder.resolve() / name))
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
