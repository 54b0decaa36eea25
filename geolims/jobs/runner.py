"""How a job is handed to a worker, claimed, kept, failed and retried."""

import logging
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import partial
from typing import Any, Generic, TypeVar

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import Q, QuerySet
from django.utils.module_loading import import_string

from geolims.lab import sweeps
from geolims.lab.sweeps import Clock, Dispatch
from geolims.sdk import Text

from .failures import log_failure
from .models import Job

logger = logging.getLogger(__name__)

JobT = TypeVar("JobT", bound=Job)

MAX_INTERRUPTIONS = 3  # a job that kills its worker must not do so for ever
_RENEWALS_PER_LEASE = 4


class JobRunner(ABC, Generic[JobT]):
    """Runs the jobs of one model. Any number of runners may work at once, in any processes."""

    model: type[JobT]
    task_name: str  # the dotted path of the Celery task that calls `process`
    task_argument: str  # the keyword by which that task takes the job's id
    interrupted_message: Text  # the failure of a job that has killed too many workers
    pickup_time = timedelta(seconds=10)  # an idle worker takes an enqueued job well within this

    # What a kind of job defines or adjusts.

    @abstractmethod
    def run(self, job: JobT, clock: Clock) -> None:
        """Do the work, and end by calling `finish`. It starts outside a transaction, and may be run again."""

    def on_claim(self, job: JobT) -> None:
        """Set more fields of a job that is being claimed. They are saved in the claim's transaction."""

    def on_error(self, job: JobT, error: Exception, *, now: datetime) -> None:
        """Deal with an exception from `run`. By default the job fails."""
        self.fail(job, log_failure(error, f"{self.model.__name__} {job.pk}"), now=now)

    def lease(self) -> timedelta:
        """Return how long a job stays with a worker that has gone silent."""
        return timedelta(seconds=getattr(settings, "GEOLIMS_LEASE_SECONDS", 60))

    def claimable(self, now: datetime) -> QuerySet[JobT]:
        """Return the jobs that a worker may take: those that are queued, and those whose worker has died."""
        is_abandoned = Q(status=self.model.RUNNING) & ~Q(leased_until__gte=now)
        return self.model._default_manager.filter(Q(status=self.model.QUEUED) | is_abandoned)

    def retryable(self) -> QuerySet[JobT]:
        """Return the jobs that a user may have run again."""
        return self.model._default_manager.filter(status=self.model.FAILED)

    # Getting a job to a worker.

    def enqueue(self, job_id: int) -> None:
        """Tell a worker about a queued job, once the current transaction has been committed."""
        task = import_string(self.task_name)
        transaction.on_commit(partial(sweeps.nudge, task, **{self.task_argument: job_id}))

    def overdue(self, now: datetime) -> QuerySet[JobT]:
        """Return the claimable jobs that have waited so long that their Celery message may have been lost."""
        return self.claimable(now).filter(queued_at__lte=now - self.pickup_time)

    def sweep(self, *, clock: Clock, dispatch: Dispatch) -> int:
        """Offer the waiting jobs to the workers, oldest first. Return how many were run on the spot."""
        jobs = self.claimable(clock()) if dispatch.in_process else self.overdue(clock())
        return self.dispatch_jobs(list(jobs.order_by("pk").values_list("pk", flat=True)), clock, dispatch)

    def dispatch_jobs(self, job_ids: list[int], clock: Clock, dispatch: Dispatch) -> int:
        """Send a task for each job. Return how many jobs were run on the spot instead, which by default is none."""
        task = import_string(self.task_name)
        for job_id in job_ids:
            dispatch(task, **{self.task_argument: job_id})
        return 0

    @transaction.atomic
    def requeue(self, job_id: int, *, now: datetime, **changes: Any) -> bool:
        """Put a job back in the queue, with `changes` to its fields. Return False if it is not `retryable`.

        The next sweep finds it; `enqueue` starts it sooner.
        """
        job = self.retryable().select_for_update(no_key=True).filter(pk=job_id).first()
        if job is None:
            return False
        job.mark_queued(now)
        for name, value in changes.items():
            setattr(job, name, value)
        job.save()
        return True

    # In the worker.

    def process(self, job_id: int, *, clock: Clock) -> bool:
        """Claim a job and run it. Return False if it was not run, as when it has ended or a live worker has it."""
        job = self.claim(job_id, now=clock())
        if job is None:
            return False
        try:
            with self._renewing_lease(job, clock):
                self.run(job, clock)
        except Exception as error:
            self.on_error(job, error, now=clock())
        return True

    @transaction.atomic
    def claim(self, job_id: int, *, now: datetime) -> JobT | None:
        """Take a job for this worker and return it, or None if it cannot be taken.

        A job that has now lost `MAX_INTERRUPTIONS` workers fails instead.
        """
        # A worker that keeps its row locked, as an import does while it saves, is alive: do not wait for it.
        job = self.claimable(now).select_for_update(no_key=True, skip_locked=True).filter(pk=job_id).first()
        if job is None:
            return None
        if job.status == job.RUNNING:
            job.interruptions += 1
        if job.interruptions >= MAX_INTERRUPTIONS:
            self.fail(job, self.interrupted_message, now=now)
            return None
        job.status = job.RUNNING
        job.attempt += 1
        job.leased_until = now + self.lease()
        self.on_claim(job)
        job.save()
        return job

    def finish(self, job: JobT, status: str, *, now: datetime, **fields: Any) -> bool:
        """End a job with a status and its results. Return False, and change nothing, if another worker has taken it."""
        return bool(job.held_row().update(status=status, finished_at=now, leased_until=None, **fields))

    def fail(self, job: JobT, cause: Text, *, now: datetime) -> None:
        self.finish(job, job.FAILED, now=now, failure=cause.dump())

    @contextmanager
    def _renewing_lease(self, job: JobT, clock: Clock) -> Iterator[None]:
        """Extend the job's lease from a thread, so that a job may take much longer than one lease."""
        ended = threading.Event()

        def renew() -> None:
            while not ended.wait(self.lease().total_seconds() / _RENEWALS_PER_LEASE):
                try:
                    job.held_row().update(leased_until=clock() + self.lease())
                except DatabaseError as error:
                    logger.warning("The lease of %s %s was not renewed: %s", self.model.__name__, job.pk, error)
                finally:
                    connection.close()

        thread = threading.Thread(target=renew, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
