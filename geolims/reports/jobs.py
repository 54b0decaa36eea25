"""Making a report's document in a worker."""

import hashlib
from datetime import datetime
from io import BytesIO
from typing import IO

from django.core.files import File
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from geolims.jobs.runner import JobRunner
from geolims.lab.errors import Refused
from geolims.lab.language import in_every_language
from geolims.lab.sweeps import Clock

from .documents import KINDS
from .models import Part, Report
from .numbers import reserve_number


class ReportRunner(JobRunner[Report]):
    model = Report
    task_name = "geolims.reports.tasks.make_report"
    task_argument = "report_id"
    interrupted_message = in_every_language(
        gettext_noop("The worker stopped each time that it tried to make this document. It may be short of memory.")
    )

    def claimable(self, now: datetime) -> QuerySet[Report]:
        """Add the bundles that were waiting for their parts, and whose last part has ended."""
        pending_parts = Part.objects.pending().filter(bundle=OuterRef("pk"))
        ready_bundles = Report.objects.filter(~Exists(pending_parts), status=Report.Status.WAITING)
        return super().claimable(now) | ready_bundles

    def retryable(self) -> QuerySet[Report]:
        """Leave out the protocols that were to be issued: they are issued again, from the records as they are then."""
        return super().retryable().filter(result=None)

    def on_claim(self, job: Report) -> None:
        kind = KINDS.get(job.kind)
        if kind and kind.numbered and not job.is_draft:
            job.number = reserve_number(job)

    def run(self, job: Report, clock: Clock) -> None:
        with translation.override(job.language):
            kind = KINDS.get(job.kind)
            if kind is None:
                raise Refused(_("This kind of document is no longer installed."))
            if kind.prepare:
                kind.prepare(job, clock)
                if job.parts.pending().exists():
                    job.held_row().update(status=Report.Status.WAITING)
                    return
            self.store(job, kind.build(job), now=clock())

    def store(self, report: Report, content: bytes | IO[bytes], *, now: datetime) -> None:
        """Save the document's file, and mark the report done.

        In that order, a crash between the two steps leaves a spare file, never a report without one.
        """
        storage = report.file.storage
        wanted = f"reports/{report.requested_at:%Y/%m}/{report.pk}-{report.attempt}.{KINDS[report.kind].extension}"
        with File(BytesIO(content) if isinstance(content, bytes) else content, wanted) as file:
            digest = sha256_of(file)
            name = storage.save(wanted, file)
        if not self.finish(report, Report.Status.DONE, now=now, file=name, sha256=digest):
            storage.delete(name)

    def seems_forgotten(self, report: Report, *, now: datetime) -> bool:
        """Return whether a report, or one of its parts, is overdue although no worker is busy with another report."""
        if not report.is_pending:
            return False
        itself_or_its_parts = Q(pk=report.pk) | Q(pk__in=report.parts.values("report"))
        if not self.overdue(now).filter(itself_or_its_parts).exists():
            return False
        being_made = Q(status=Report.Status.RUNNING, leased_until__gte=now)
        just_made = Q(finished_at__gt=now - self.pickup_time)
        return not Report.objects.filter(being_made | just_made).exists()


def run_job(report_id: int, *, clock: Clock) -> list[int]:
    """Make a report, unless it has ended or a live worker has it. Return the ids of the bundles that this unblocks."""
    runner = ReportRunner()
    if not runner.process(report_id, clock=clock):
        return []
    # A bundle looks at itself too: its last part may have ended just before it began to wait.
    related = Q(pk=report_id) | Q(pk__in=Part.objects.filter(report=report_id).values("bundle"))
    bundles = runner.claimable(clock()).filter(related, status=Report.Status.WAITING)
    return list(bundles.values_list("pk", flat=True))


def sha256_of(file: File) -> str:
    """Return a file's checksum, and leave the file at its start."""
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()
