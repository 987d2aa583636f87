"""Run one job in a process of its own, the same way for Stormline and for a peer."""

import resource
import sys
import time
from pathlib import Path

import numpy as np

WEIBULL, MU, SIGMA = (2.609, 1.251, 1.165), (1.203, 0.871, 0.231), (0.015, 0.212, -0.139)
"""Vanem et al., Table 1, combined data."""
STATES_PER_YEAR = 2922
THRESHOLD, SEPARATION_HOURS, RESAMPLES = 4.0, 48, 1000
GAMMA, SPREADING, HEADING = 3.3, 10, 150
REPEATS, PATIENCE_SECONDS = 5, 10


def cpu_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def peak_megabytes():
    """Linux's own count: `ru_maxrss` starts from the size of the process that started this one."""
    status = Path("/proc/self/status")
    if not status.exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024


def main(jobs):
    """`JOB INPUTS OUTPUT`. A job takes the inputs, does its imports, and returns the work to time."""
    name, inputs, output = sys.argv[1:]
    with np.load(inputs) as arrays:
        work = jobs[name](dict(arrays))
    times = []
    while len(times) < REPEATS and sum(times) < PATIENCE_SECONDS:
        start = cpu_seconds()
        answer = work()
        times.append(cpu_seconds() - start)
    np.savez(output, answer=answer, seconds=min(times), megabytes=peak_megabytes())
