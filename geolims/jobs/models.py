"""The columns that every kind of job has. The models are abstract: each kind keeps its own table."""

from datetime import datetime
from typing import Any, ClassVar, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from geolims.sdk import Text

from .failures import failure_message


class Job(models.Model):
    """A piece of background work. A subclass adds a `status` field, whose choices include the three below."""

    QUEUED: ClassVar[str] = "queued"
    RUNNING: ClassVar[str] = "running"
    FAILED: ClassVar[str] = "failed"
    PENDING: ClassVar[tuple[str, ...]] = (QUEUED, RUNNING)

    status: Any
    queued_at = models.DateTimeField(editable=False)
    # Raised by every claim and never reset, so a worker can tell that its job has been given to another.
    attempt = models.PositiveIntegerField(default=0, editable=False)
    # How many workers have died on it since it was queued.
    interruptions = models.PositiveSmallIntegerField(default=0, editable=False)
    # After this time the worker that runs it counts as dead.
    leased_until = models.DateTimeField(null=True, editable=False)
    failure = models.JSONField(null=True, editable=False)
    finished_at = models.DateTimeField(_("finished at"), null=True, db_index=True)

    class Meta:
        abstract = True

    @property
    def is_pending(self) -> bool:
        return self.status in self.PENDING

    @property
    def cause(self) -> str:
        """Why it failed, in the active language. Empty if it has not."""
        return failure_message(self.failure)

    def mark_queued(self, now: datetime) -> None:
        """Set the fields of a job that is to start afresh. The caller saves it."""
        self.status = self.QUEUED
        self.queued_at = now
        self.interruptions = 0
        self.failure = None
        self.finished_at = None

    def held_row(self) -> models.QuerySet[Self]:
        """Return this job's row while it is running the attempt that this instance claimed, and no row after that.

        A worker makes its writes through this, so one that has been replaced changes nothing.
        """
        return type(self)._base_manager.filter(pk=self.pk, status=self.RUNNING, attempt=self.attempt)


class JobWithProgress(Job):
    """A job that says how far it has come."""

    progress = models.JSONField(default=dict)

    class Meta:
        abstract = True

    def report_progress(self, step: Text, done: int = 0, total: int = 0) -> None:
        """Store the step under way for the status page. Inside a transaction nobody would see it."""
        self.held_row().update(progress={"step": step.dump(), "done": done, "total": total})
