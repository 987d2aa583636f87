"""Writing a file so that it is either whole or absent."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from stormline.errors import StormlineError

SCRATCH = ".*.part"
"""Matches what a killed writer leaves behind."""
NEARLY_FULL = 2**20
NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
FREE_SPACE = "Free some disk space and run again: finished results are kept."


def disk_is_full(folder: Path) -> bool:
    """Of the disk that `folder` is on, or would be on."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    return shutil.disk_usage(existing).free < NEARLY_FULL


def unwritable(path: Path, error: OSError) -> StormlineError:
    """The message for a failed write."""
    if error.errno in NO_SPACE:
        return StormlineError(f"{path}: cannot be written ({error.strerror}). {FREE_SPACE}")
    return StormlineError(
        f"{path}: cannot be written ({error.strerror or error}). Check the disk's free space, "
        "your quota and the folder's permissions, and run again."
    )


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` only once it is whole."""
    scratch = path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def write_text(path: Path, text: str) -> None:
    """In UTF-8, whole or not at all."""
    with atomic(path) as scratch:
        scratch.write_bytes(text.encode())
