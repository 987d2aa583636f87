# The plan of the study, and how a rule takes its jobs from it.

import sys
from pathlib import Path

from stormline.commands._workflow import Run, reported
from stormline.errors import StormlineError
from stormline.execution.fingerprint import STORE
from stormline.execution.ledger import log_name
from stormline.report.captions import Caption

ROOT = Path(workflow.basedir)
PYTHON = sys.executable
WORKFLOW = str(ROOT / "workflow")

with reported():
    THIS_RUN = Run.from_snakemake(workflow.overwrite_configfiles, workflow.config_settings.config)
    THIS_RUN.prepare(workflow.is_main_process)
PLAN, LEDGER = THIS_RUN.plan, THIS_RUN.ledger
RESULTS = PLAN.results
FOLDER = str(PLAN.source.folder)

RUN = (
    "{PYTHON:q} -IS {WORKFLOW:q}/launch.py {WORKFLOW:q}/scripts/{rule}.py "
    "{STORE}/{params.order}.json {RESULTS:q} {FOLDER:q} > {log:q} 2>&1"
)


onstart:
    # The limiter sets a timer in each round of scheduling, and each timer starts a round: the rounds
    # pile up until they take more time than the jobs. Only a limit that was asked for is worth that.
    limiter = workflow.scheduler.job_rate_limiter
    if limiter and limiter.max_jobs >= 100 * limiter.timespan:
        workflow.scheduler.job_rate_limiter = None
    if not workflow.touch:
        with reported():
            THIS_RUN.start(workflow.local_exec)


onsuccess:
    THIS_RUN.succeed()


onerror:
    failed = [path for job in workflow.scheduler.failed for path in job.output]
    THIS_RUN.fail(failed, workflow.execution_settings.keep_going)


wildcard_constraints:
    place="given|datasets/[^/]+",


class Stage:
    """The planned jobs whose outputs match one pattern."""

    def __init__(self, pattern):
        self.pattern = pattern
        self.output = f"{RESULTS}/{pattern}"
        self.log = f"{RESULTS}/{log_name(pattern)}"

    def job(self, wildcards):
        output = self.pattern.format(**wildcards)
        with reported():
            if output not in PLAN.jobs:
                raise StormlineError(f"the study makes no {output}. --dry-run lists its results.")
        return PLAN.jobs[output]

    def input(self, wildcards):
        """The job's inputs. Asking for them also gives Snakemake the ledger's verdict on the job."""
        job = self.job(wildcards)
        inputs = [f"{RESULTS}/{path}" for path in job.upstream]
        forcing = workflow.dag_settings.forcerun or workflow.dag_settings.forcetargets
        if not workflow.is_main_process:
            return inputs
        if job.output in LEDGER.current:
            return inputs if forcing else ancient(inputs)
        if Path(RESULTS, job.output).exists():
            workflow.dag.forcefiles.add(f"{RESULTS}/{job.output}")
        return inputs

    def order(self, wildcards):
        return LEDGER.digests[self.job(wildcards).output]

    def caption(self, wildcards):
        return Caption(Path(RESULTS), self.job(wildcards).output)

    def shown(self, category):
        """The output, marked for `snakemake --report`. The rule needs the parameter `caption`."""
        return report(
            self.output,
            caption=f"{WORKFLOW}/report/result.rst",
            category=category,
            labels=lambda wildcards: self.caption(wildcards).labels,
        )
