"""Sweeps: functions that run periodically and look for due work. An app registers one in `AppConfig.ready()`:

    def sweep_reports(*, clock: Clock, dispatch: Dispatch) -> None:
        for report in due(clock()):
            dispatch(make_report, report_id=report.pk)

    sweeps.register("reports", "geolims.reports.tasks.sweep_reports")

Under beat, `dispatch` hands the Celery task to a worker; under `geolims sweep`, the task runs in this process.
Any number of sweeps may run at once, and any task may be lost or repeated: the rows hold the state.
"""

import logging
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.dispatch import Signal
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)

Clock = Callable[[], datetime]
SweepFunction = Callable[..., int | None]

_MOST_ROUNDS = 50

# Sent before a task goes to the broker, so that a site need not set Celery up in a process that queues nothing.
broker_needed = Signal()


@dataclass(frozen=True)
class Sweep:
    name: str
    function_or_path: SweepFunction | str
    every: timedelta | None

    @property
    def function(self) -> SweepFunction:
        if isinstance(self.function_or_path, str):
            return import_string(self.function_or_path)
        return self.function_or_path


SWEEPS: dict[str, Sweep] = {}


def register(name: str, function: SweepFunction | str, *, every: timedelta | None = None) -> None:
    """Add a sweep. `function(*, clock, dispatch)` may return how many things it did by itself, such as mails queued.

    Give its dotted path, so that a process which never sweeps does not import it.
    `every` is for beat, and is `interval()` unless given; `geolims sweep` runs every sweep each time.
    """
    SWEEPS[name] = Sweep(name, function, every)


def interval() -> timedelta:
    return timedelta(seconds=getattr(settings, "GEOLIMS_SWEEP_SECONDS", 15))


class Dispatch:
    """Hands a task to a worker. A broker that is down is no error: the next sweep offers the job again."""

    in_process = False  # when true, no worker has been told of any job, so a sweep should offer even the newest

    def __call__(self, task: Any, /, **arguments: Any) -> None:
        broker_needed.send(sender=None)
        try:
            task.apply_async(kwargs=arguments, retry=False)
        except Exception as error:  # each transport has errors of its own
            logger.warning("The broker cannot be reached (%s). %s waits for the next sweep.", error, arguments)


@dataclass
class _InProcessDispatch(Dispatch):
    """Collects tasks, so that `geolims sweep` can run them itself."""

    in_process = True
    jobs: dict[str, Callable[[], object]] = field(default_factory=dict)

    def __call__(self, task: Any, /, **arguments: Any) -> None:
        self.jobs[f"{task.__name__} {arguments}"] = lambda: task(**arguments)


_dispatch: ContextVar[Dispatch] = ContextVar("dispatch", default=Dispatch())  # noqa: B039 - it has no state


def nudge(task: Any, /, **arguments: Any) -> None:
    """Send a task to a worker, for a job that has just been committed. Under `geolims sweep` it runs in process."""
    broker_needed.send(sender=None)
    dispatch = _dispatch.get()
    # In a host project with no broker, Celery would guess an address.
    if dispatch.in_process or task.app.conf.broker_write_url:
        dispatch(task, **arguments)


def run_to_the_end(*, clock: Clock, progress: Callable[[str, int, int], None] | None = None) -> dict[str, Exception]:
    """Do everything that is due, in this process. Return the first error of each sweep that had one.

    One sweep makes work for another, so rounds go on until one finds nothing, or only what the last could not
    finish.
    """
    failures: dict[str, Exception] = {}
    before: set[str] = set()
    for _round in range(_MOST_ROUNDS):
        offered: set[str] = set()
        done = 0
        for sweep in SWEEPS.values():
            if sweep.name in failures:
                continue
            count, jobs, errors = _run_in_process(sweep, clock, progress)
            done += count
            offered |= jobs
            if errors:
                failures[sweep.name] = errors[0]
        if not done and offered in (set(), before):
            break
        before = offered
    return failures


def _run_in_process(
    sweep: Sweep, clock: Clock, progress: Callable[[str, int, int], None] | None
) -> tuple[int, set[str], list[Exception]]:
    """Run a sweep and its tasks. Return what the sweep did by itself, the tasks that were run, and the errors."""
    collected = _InProcessDispatch()
    errors: list[Exception] = []

    def try_step(step: Callable[[], Any]) -> Any:
        try:
            return step()
        except Exception as error:
            logger.debug("Sweep %s failed.", sweep.name, exc_info=True)
            errors.append(error)

    token = _dispatch.set(collected)
    try:
        count = try_step(lambda: sweep.function(clock=clock, dispatch=collected))
        if count and progress and not collected.jobs:
            progress(sweep.name, count, count)
        finished: set[str] = set()
        while waiting := [key for key in collected.jobs if key not in finished]:  # a job may nudge others
            for key in waiting:
                try_step(collected.jobs[key])
                finished.add(key)
                if progress:
                    progress(sweep.name, len(finished), len(collected.jobs))
    finally:
        _dispatch.reset(token)
    return count or 0, finished, errors
