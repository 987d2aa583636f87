"""Run a study. Other options go to Snakemake."""

import subprocess
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from stormline import bundle
from stormline.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--example", choices=bundle.examples(), help="run a bundled study")
    parser.add_argument("--cores", "-c", default="all", help="how many cores to use (all)")
    parser.usage = "stormline run [STUDY | --example NAME] [--cores N] [Snakemake options]"
    parser.set_defaults(passed_on=[])


def execute(options: Namespace) -> int:
    from stormline.study.planning.study import plan_study

    rest = options.passed_on
    named = Path(rest.pop(0)) if rest and not rest[0].startswith("-") else None
    if named and options.example:
        raise InputError("both a study and --example were given. Give one of them.")
    study = named or bundle.examples()[options.example or "tanker"]
    plan_study(study)
    command = [sys.executable, "-m", "snakemake", "--configfile", str(study.resolve())]
    command += ["--snakefile", str(bundle.ROOT / "Snakefile"), "--cores", options.cores]
    return subprocess.run([*command, *rest], check=False).returncode
