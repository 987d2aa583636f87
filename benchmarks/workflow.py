"""The default study's time and memory, how each stage grows with the record, and planning.

python benchmarks/workflow.py [default] [scaling] [sites]
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads

import contextlib
import io
import multiprocessing
import resource
import runpy
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from stormline import bundle
from stormline.execution import fingerprint, warm
from stormline.execution.task import Task
from stormline.stages.synthetic import synthetic_series
from stormline.study.planning.study import plan_study

SCALED_STUDY = """
datasets: {site: {files: waves.csv}}
models: {weibull_lognormal: {}, semiparametric: {}, conditional_extremes: {}}
contours: {iform: {}, direct_iform: {}}
responses: {heave: {kind: sdof, natural_frequency: 0.5}}
estimates: {integration: {}, series: {}, storms: {}}
"""


def wall_seconds(folder, *arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def _perform(task, traced, answer):
    script = runpy.run_path(str(fingerprint.script(task.job.rule)))[task.job.rule]
    if traced:
        tracemalloc.start()
    start = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        task.perform(script)
    resident = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    answer.put((time.process_time() - start, tracemalloc.get_traced_memory()[1] or resident))


def each_job(study, folder, traced=False):
    """Yield each job with its own CPU seconds and peak bytes: resident, or those that it allocates."""
    plan, forks = plan_study(study), multiprocessing.get_context("fork")
    warm.preload(set().union(*map(fingerprint.modules, plan.jobs.values())))
    answer = forks.SimpleQueue()
    for job in plan.jobs.values():
        task = Task(job, folder / plan.results, plan.source.folder)
        process = forks.Process(target=_perform, args=(task, traced, answer))
        process.start()
        process.join()
        assert process.exitcode == 0, job.output
        yield job, *answer.get()


def default(folder):
    ours = ("stormline", "run", "--cores", "2")
    plain = ("snakemake", "--cores", "2", "--snakefile", bundle.ROOT / "Snakefile")
    whole = wall_seconds(folder, *ours)
    print(f"Default study from nothing, two cores: {whole:.1f} s (target 90)")
    for command in (ours, plain):
        again = min(wall_seconds(folder, *command) for _ in range(3))
        print(f"Nothing to do, by {command[0]}: {again:.1f} s (target 3)")
    jobs = list(each_job(bundle.examples()["tanker"], folder / "alone"))
    work = Counter()
    for job, seconds, _ in jobs:
        work[job.rule] += seconds
    print(
        f"{len(jobs)} jobs; the largest takes {max(j[2] for j in jobs) / 2**20:.0f} MB (target 1000)"
    )
    print("Their own CPU seconds:", ", ".join(f"{rule} {s:.1f}" for rule, s in work.most_common()))
    print(f"Snakemake, imports and idle cores: {1 - work.total() / (2 * whole):.0%} of the run")


def scaling(folder):
    climate = plan_study(bundle.examples()["tanker"]).study.datasets["r9"].options()["synthetic"]
    found = {}
    for years in (30, 300):
        series = synthetic_series(np.random.default_rng(1), climate | {"years": years})
        times = np.datetime_as_string(series.time.astype("datetime64[s]"))
        table = pd.DataFrame({"time": times, **series.values})
        table.to_csv(folder / "waves.csv", index=False, float_format="%.3f")
        (study := folder / "study.yaml").write_text(SCALED_STUDY)
        seconds = [job[1] for job in each_job(study, folder)]
        traced = list(each_job(study, folder, traced=True))
        found[years] = np.column_stack([seconds, [job[2] / 2**20 for job in traced]])
    ratios = pd.DataFrame(
        found[300] / found[30], [job[0].output for job in traced], ["time", "memory"]
    )
    print("300 synthetic years over 30, without imports (target 12); the jobs that grow most:")
    print(ratios.loc[ratios.max(axis=1).nlargest(8).index].round(1).to_string())


def sites(folder, count=100):
    for site in range(count):  # a dry run hashes the files and does not parse them
        (folder / f"{site}.csv").write_bytes(os.urandom(3_000_000))
    datasets = ", ".join(f"site{site}: {{files: {site}.csv}}" for site in range(count))
    study = SCALED_STUDY.replace("site: {files: waves.csv}", datasets)
    (folder / "study.yaml").write_text(study)
    seconds = wall_seconds(folder, "stormline", "run", "study.yaml", "--dry-run")
    jobs = len(plan_study(folder / "study.yaml").jobs)
    print(f"A dry run of {count} sites of 3 MB, {jobs} jobs: {seconds:.1f} s (target 30)")


PARTS = {part.__name__: part for part in (default, scaling, sites)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](Path(scratch))
