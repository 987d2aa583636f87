"""Snakemake's log as a progress display."""

import logging
import sys
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from stormline.artifacts.atomic import FREE_SPACE, disk_is_full
from stormline.report.terminal import say

PLAIN_STEPS = 10
"""How many lines of progress go to a file or a pipe."""
TARGET_RULE = "all"
"""Snakemake counts it as a job, though it does nothing."""
SAID_BETTER = (
    "Assuming unrestricted shared filesystem",
    "Exiting because a job execution failed",
    "At least one job did not complete successfully",
    "CalledProcessError",
    "Removing output files of failed job",
)
LOCKED = (
    "error: another run is using this results folder. Wait for it to end. If it was killed, its "
    "lock is stale: give the same command once with --unlock, then run again."
)


class Watcher(logging.Filter):
    """Keeps Snakemake's talk off the terminal, but for progress and for what needs attention.

    Its log file still gets everything.
    """

    def __init__(self, logger: logging.Logger) -> None:
        super().__init__()
        self.logger = logger
        self.executing = self.said_full = False
        self.failures = 0
        self.lines = self.idle = 0
        text = TextColumn("{task.description}", markup=False)
        columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), text)
        self.bar = Progress(
            *columns, console=Console(stderr=True), transient=True, refresh_per_second=4
        )
        self.task = self.bar.add_task("", total=None)

    def filter(self, record: logging.LogRecord) -> bool:
        for handler in self.logger.handlers:
            if handler.name == "DefaultStreamHandler":
                handler.setLevel(logging.CRITICAL + 1)
        event = getattr(getattr(record, "event", None), "name", "").lower()
        getattr(self, f"_{event}", self._other)(vars(record))
        return True

    def _workflow_started(self, _: dict[str, Any]) -> None:
        self.executing = True

    def _run_info(self, record: dict[str, Any]) -> None:
        self.idle = record["stats"].get(TARGET_RULE, 0)
        total = record["stats"]["total"] - self.idle
        say(f"Running {total} jobs.")
        self.bar.update(self.task, total=total)
        if sys.stderr.isatty():
            self.bar.start()

    def _job_info(self, record: dict[str, Any]) -> None:
        failures = f"({self.failures} failed) " if self.failures else ""
        outputs = [path.split("/", 2)[-1] for path in record["output"]]
        self.bar.update(self.task, description=failures + "".join(outputs[:1]))

    def _job_error(self, _: dict[str, Any]) -> None:
        self.failures += 1

    _group_error = _job_error

    def _progress(self, record: dict[str, Any]) -> None:
        total = max(record["total"] - self.idle, 1)
        done = min(record["done"], total)
        self.bar.update(self.task, completed=done, total=total)
        if not sys.stderr.isatty() and (lines := PLAIN_STEPS * done // total) > self.lines:
            self.lines = lines
            say(f"{done} of {total} jobs done")

    def _other(self, record: dict[str, Any]) -> None:
        text = str(record["msg"])
        is_error = record["levelno"] >= logging.ERROR
        if any(phrase in text for phrase in SAID_BETTER):
            return
        if record.get("exception") == "LockException":
            say(LOCKED)
        elif is_error and disk_is_full(Path.cwd()):
            if not self.said_full:
                say(f"error: {Path.cwd()}: the disk is full. {FREE_SPACE}")
            self.said_full = True
        elif (
            record["levelno"] >= logging.WARNING
            or not self.executing
            or text.startswith("Nothing to")
        ):
            say(text)

    def close(self) -> None:
        if self.bar.live.is_started:
            self.bar.stop()
