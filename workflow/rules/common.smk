# The plan of the study, and how a rule takes its jobs from it.

import sys
from pathlib import Path

from stormline.errors import StormlineError
from stormline.execution import warm
from stormline.execution.fingerprint import write_order
from stormline.study.planning.study import plan_study

ROOT = Path(workflow.basedir)
PYTHON = sys.executable
WORKFLOW = str(ROOT / "workflow")
ORDERS = ".snakemake/stormline"

# `configfile:` would merge the default study into the user's, so only one of them is loaded.
STUDIES = list(workflow.overwrite_configfiles) or [ROOT / "config" / "config.yaml"]
try:
    if len(STUDIES) > 1:
        raise StormlineError("several study files were given. Run them one at a time.")
    PLAN = plan_study(STUDIES[0], workflow.config_settings.config)
except StormlineError as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(1)
RESULTS = PLAN.results
FOLDER = str(PLAN.source.folder)

RUN = (
    "{PYTHON:q} -IS {WORKFLOW:q}/launch.py {WORKFLOW:q}/scripts/{rule}.py "
    "{ORDERS}/{params.order}.json {RESULTS:q} {FOLDER:q} > {log:q} 2>&1 || (cat {log:q} >&2; exit 1)"
)


onstart:
    if workflow.local_exec:
        warm.start()


wildcard_constraints:
    place="given|datasets/[^/]+",


class Stage:
    """The planned jobs whose outputs match one pattern."""

    def __init__(self, pattern):
        self.pattern = pattern
        self.output = f"{RESULTS}/{pattern}"
        self.log = f"{RESULTS}/logs/{pattern.rpartition('.')[0]}.log"

    def job(self, wildcards):
        return PLAN.jobs[self.pattern.format(**wildcards)]

    def input(self, wildcards):
        return [f"{RESULTS}/{path}" for path in self.job(wildcards).upstream]

    def order(self, wildcards):
        return write_order(self.job(wildcards), PLAN.source.folder, Path(ORDERS))
