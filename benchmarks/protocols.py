"""200 protocols through the queue and the Celery worker of `geolims serve`, with one process and then with two."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from geolims.site.startup import start

from ._figures import Figure

PROTOCOLS = 200
LEAST_SPEED_UP = 1.7
MOST_GROWTH = 1.1
_POLL_SECONDS = 0.5
_PATIENCE_SECONDS = 180


class Batch(NamedTuple):
    seconds: float
    memory_mb: list[float]  # of the largest worker process, at each poll


def _two_curve_snapshot() -> dict[str, Any]:
    from django.contrib.auth import get_user_model
    from django.utils import timezone

    from geolims.journals.services import start_journal
    from geolims.registry.plugins import registry
    from geolims.reports.snapshot import snapshot_of
    from geolims.samples.models import Project, Sample
    from geolims.samples.services import register_samples

    now, method = timezone.now(), registry().method("gost-23161")
    sample = Sample(project=Project.objects.create(code="P-1", name="Invented site"), reference="1")
    register_samples([sample], now=now)
    author = get_user_model().objects.create_user("technician")
    result = start_journal(sample, method.id, author=author, now=now, typed=method.example).result
    if result is None:
        raise RuntimeError("The example was not calculated.")
    return snapshot_of(result, now=now)


@contextmanager
def _worker(processes: int) -> Iterator[int]:
    """Run a document worker during the block, and yield its process id.

    It ends its own process group when its standard input is closed.
    """
    command = [sys.executable, "-m", "geolims.site.processes", "worker"]
    environment = {**os.environ, "GEOLIMS_WORKERS": str(processes)}
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, start_new_session=True) as worker:
        yield worker.pid


def _largest_child_mb(parent: int) -> float:
    children = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
    pages = (int(Path(f"/proc/{child}/statm").read_text().split()[1]) for child in children)
    return max(pages, default=0) * os.sysconf("SC_PAGE_SIZE") / 2**20


def _make_protocols(count: int, snapshot: dict[str, Any], worker: int) -> Batch:
    """Queue `count` protocols, and time them from the first request until the last file is stored."""
    from django.contrib.auth import get_user_model
    from django.utils import timezone

    from geolims.reports.journal_documents import PROTOCOL
    from geolims.reports.models import Report
    from geolims.reports.services import request_report

    started, author = timezone.now(), get_user_model().objects.get(username="technician")
    for number in range(count):
        parameters = {**snapshot, "subject": {**snapshot["subject"], "reference": str(number)}}
        request_report(PROTOCOL, parameters, author=author, now=started, language="ru", is_draft=True)
    reports, memory = Report.objects.filter(requested_at=started), []
    left, progressed = count, time.monotonic()
    while left:
        time.sleep(_POLL_SECONDS)
        memory.append(_largest_child_mb(worker))
        unfinished = reports.filter(finished_at=None).count()
        if unfinished < left:
            left, progressed = unfinished, time.monotonic()
        elif time.monotonic() - progressed > _PATIENCE_SECONDS:
            raise RuntimeError(f"The worker has stopped with {left} protocols to make.")
    ends = [end for end in reports.filter(status=Report.Status.DONE).values_list("finished_at", flat=True) if end]
    if len(ends) != count:
        raise RuntimeError(f"Only {len(ends)} of {count} protocols were made.")
    return Batch((max(ends) - started).total_seconds(), memory)


def _measure(count: int, snapshot: dict[str, Any], processes: int) -> Batch:
    with _worker(processes) as worker:
        _make_protocols(2 * processes, snapshot, worker)  # starting up is not counted
        return _make_protocols(count, snapshot, worker)


def run(size: float) -> list[Figure]:
    start()
    count, snapshot = max(4, round(PROTOCOLS * size)), _two_curve_snapshot()
    one, two = (_measure(count, snapshot, processes) for processes in (1, 2))
    quarter = max(1, len(one.memory_mb) // 4)
    early, late = median(one.memory_mb[:quarter]), median(one.memory_mb[-quarter:])
    return [
        Figure(
            f"{count} protocols",
            f"two workers at least {LEAST_SPEED_UP}× as fast as one",
            f"{one.seconds / two.seconds:.2f}× ({two.seconds:.0f} s against {one.seconds:.0f} s)",
            one.seconds >= LEAST_SPEED_UP * two.seconds,
        ),
        Figure(
            f"{count} protocols, a worker's memory",
            f"flat: in the last quarter at most {MOST_GROWTH}× the first",
            f"{late:.0f} MB against {early:.0f} MB",
            late <= MOST_GROWTH * early,
        ),
    ]
