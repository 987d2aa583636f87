"""What the workflow itself costs: planning 100 sites, a short job, and a run with nothing to do.

python benchmarks/workflow.py
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SITES = 100
SHORT_JOBS = 250
COLD_JOBS = 10
METHODS = """
models: {weibull_lognormal: {}}
contours: {iform: {}, direct_sampling: {}}
responses: {heave: {kind: sdof, natural_frequency: 0.6, damping_ratio: 0.1}}
estimates: {integration: {}, contour: {}}
"""


def timed(label: str, folder: Path, *options: str, jobs: int = 0, **environment: str) -> None:
    """CPU time leaves out the work of warm jobs, which are not children of the command."""
    command = [sys.executable, "-m", "stormline", "run", "study.yaml", "--cores", "2", *options]
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, check=True
    )
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    each = f", {wall / jobs:.2f} s a job" if jobs else ""
    print(f"{label}: {wall:.1f} s, {cpu:.1f} s of CPU{each}", flush=True)


def write_short_jobs(folder: Path, count: int) -> None:
    entry = "{kind: sdof, natural_frequency: 1, damping_ratio: 0.1}"
    entries = "".join(f"  r{number}: {entry}\n" for number in range(count))
    (folder / "study.yaml").write_text(f"name: short{count}\nresponses:\n{entries}")


def write_sites(folder: Path) -> None:
    for site in range(SITES):  # a dry run hashes the files and does not parse them
        (folder / f"{site}.csv").write_bytes(os.urandom(3_000_000))
    datasets = "".join(f"  site{site}: {{files: [{site}.csv]}}\n" for site in range(SITES))
    (folder / "study.yaml").write_text(f"datasets:\n{datasets}{METHODS}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_sites(folder)
        timed(f"Dry run of {SITES} sites of 3 MB", folder, "--dry-run")
        write_short_jobs(folder, SHORT_JOBS)
        timed(f"{SHORT_JOBS} short jobs", folder, jobs=SHORT_JOBS)
        timed("Nothing to do", folder)
        timed("Nothing to do, through Snakemake", folder, "--verbose")
        write_short_jobs(folder, COLD_JOBS)
        timed("Short jobs in new interpreters", folder, jobs=COLD_JOBS, STORMLINE_COLD_JOBS="1")


if __name__ == "__main__":
    main()
