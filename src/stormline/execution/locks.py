"""Telling the lock of a killed run from that of a living one."""

import platform
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO

from stormline.execution.fingerprint import STORE

SNAKEMAKE_LOCKS = Path(".snakemake", "locks")
_held: list[IO[str]] = []


def clear_stale_locks(results: Path) -> bool:
    """Remove Snakemake's locks on `results` if their run is surely dead. Says whether there were any.

    Every run holds a shared `flock`, which the system releases however the run ends. Where that
    proves nothing (no `flock`, or the last run was on another machine), the locks stay.
    """
    if sys.platform == "win32":
        return False
    import fcntl

    stale: list[Path] = []
    with suppress(OSError):
        _held.append(token := (STORE / f"{results.name}.running").open("a+"))
        with suppress(BlockingIOError):
            fcntl.flock(token, fcntl.LOCK_EX | fcntl.LOCK_NB)
            prefix = f"{results.as_posix()}/".encode()
            locks = [p for p in SNAKEMAKE_LOCKS.glob("*.lock") if p.read_bytes().startswith(prefix)]
            token.seek(0)
            if not locks or token.read() == platform.node():
                stale = locks
                for lock in stale:
                    lock.unlink()
                token.truncate(0)
                print(platform.node(), end="", file=token, flush=True)
        fcntl.flock(token, fcntl.LOCK_SH)
    return bool(stale)
