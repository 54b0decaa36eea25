"""Timing a whole Python process."""

import os
import resource
import subprocess
import sys
import time
from typing import NamedTuple

GEOLIMS = ("-c", "from geolims.site.cli import main; main()")


class Seconds(NamedTuple):
    clock: float
    cpu: float


def time_python(*arguments: str, **variables: str) -> Seconds:
    """Run Python with these arguments and extra environment variables, and return how long it took."""
    cpu_before, started = _cpu_of_children(), time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=os.environ | variables, check=True, capture_output=True)
    return Seconds(clock=time.perf_counter() - started, cpu=_cpu_of_children() - cpu_before)


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
