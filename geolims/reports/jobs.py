"""The life of a report's job. The row holds the state, so any step may be repeated, by any number of workers."""

import hashlib
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from io import BytesIO
from typing import IO

from django.core.files import File
from django.db import DatabaseError, connection, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.sweeps import Clock, lease
from geolims.sdk import InputError, Text
from geolims.sdk.text import LANGUAGES

from .documents import KINDS
from .models import Part, Report
from .numbers import reserve_number

logger = logging.getLogger(__name__)

MOST_INTERRUPTIONS = 3  # a document that kills its worker must not do so for ever
PATIENCE = timedelta(seconds=10)  # an idle worker takes a job well within this


def run_job(report_id: int, *, clock: Clock) -> list[int]:
    """Does nothing if the report is finished, or a live worker has it. Returns the bundles that can now be joined."""
    report = claim(report_id, now=clock())
    if report is None:
        return []
    try:
        with _lease_kept(report, clock), translation.override(report.language):
            _work_on(report, clock)
    except Exception as error:
        _fail(report, cause_of(error, f"Report {report.pk}"), now=clock())
    # A bundle looks at itself too: its last part may have ended just before it began to wait.
    related = Q(pk=report.pk) | Q(pk__in=Part.objects.filter(report=report).values("bundle"))
    return list(unattended(clock()).filter(related, status=Report.Status.WAITING).values_list("pk", flat=True))


def _work_on(report: Report, clock: Clock) -> None:
    kind = KINDS.get(report.kind)
    if kind is None:
        raise Refused(_("This kind of document is no longer installed."))
    if kind.prepare:
        kind.prepare(report, clock)
        if report.parts.pending().exists():
            _held(report).update(status=Report.Status.WAITING)
            return
    finish(report, kind.build(report), now=clock())


def cause_of(error: Exception, subject: str) -> dict[str, str]:
    """Logs a failure, and gives it as it is stored."""
    expected = isinstance(error, InputError | Refused)
    logger.error("%s failed: %s", subject, error, exc_info=None if expected else error)
    return (error.message if isinstance(error, InputError) else Text.plain(_described(error))).dump()


@transaction.atomic
def claim(report_id: int, *, now: datetime) -> Report | None:
    report = unattended(now).select_for_update().filter(pk=report_id).first()
    if report is None:
        return None
    report.interruptions += report.status == Report.Status.RUNNING
    if report.interruptions >= MOST_INTERRUPTIONS:
        _fail(report, {language: _interrupted(language) for language in LANGUAGES}, now=now)
        return None
    if report.kind in KINDS and KINDS[report.kind].numbered and not report.is_draft and not report.number:
        report.number = reserve_number(report)
    report.status = Report.Status.RUNNING
    report.attempt += 1
    report.leased_until = now + lease()
    report.save()
    return report


def finish(report: Report, content: bytes | IO[bytes], *, now: datetime) -> None:
    """The file is stored first: a crash between the two steps leaves a spare file, never a report without one."""
    storage = report.file.storage
    wanted = f"reports/{report.requested_at:%Y/%m}/{report.pk}-{report.attempt}.{KINDS[report.kind].extension}"
    with File(BytesIO(content) if isinstance(content, bytes) else content, wanted) as file:
        digest = sha256_of(file)
        name = storage.save(wanted, file)
    if not _held(report).update(status=Report.Status.DONE, file=name, sha256=digest, finished_at=now):
        storage.delete(name)


def sha256_of(file: File) -> str:
    """Leaves the file at its start."""
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()


def unattended(now: datetime) -> QuerySet[Report]:
    """Jobs that are queued, whose worker has died, or whose last part has ended."""
    return Report.objects.filter(
        Q(status=Report.Status.QUEUED)
        | Q(status=Report.Status.RUNNING, leased_until__lt=now)
        | Q(~Exists(Part.objects.pending().filter(bundle=OuterRef("pk"))), status=Report.Status.WAITING)
    )


def overdue(now: datetime) -> QuerySet[Report]:
    """Unattended for so long that their nudge may have been lost."""
    return unattended(now).filter(queued_at__lte=now - PATIENCE)


def seems_forgotten(report: Report, *, now: datetime) -> bool:
    """It waits, and not because the workers are busy with other reports."""
    at_work = Q(status=Report.Status.RUNNING, leased_until__gte=now) | Q(finished_at__gt=now - PATIENCE)
    its_own = Q(pk=report.pk) | Q(pk__in=report.parts.values("report"))
    return report.is_pending and overdue(now).filter(its_own).exists() and not Report.objects.filter(at_work).exists()


def _held(report: Report) -> QuerySet[Report]:
    """The report's row, or nothing if another worker has taken the job since."""
    return Report.objects.filter(pk=report.pk, status=Report.Status.RUNNING, attempt=report.attempt)


def _fail(report: Report, cause: dict[str, str], *, now: datetime) -> None:
    _held(report).update(status=Report.Status.FAILED, failure=cause, finished_at=now)


def _described(error: Exception) -> str:
    words = str(error) if isinstance(error, Refused) else f"{type(error).__name__}: {error}"
    return words[:1000].replace("\0", "")


def _interrupted(language: str) -> str:
    with translation.override(language):
        return _("The worker stopped each time that it tried to make this document. It may be short of memory.")


@contextmanager
def _lease_kept(report: Report, clock: Clock) -> Iterator[None]:
    """Renewal lets the lease be short, so a dead worker is soon replaced, and a job as long as it needs."""
    ended = threading.Event()

    def renew() -> None:
        while not ended.wait(lease().total_seconds() / 4):
            try:
                _held(report).update(leased_until=clock() + lease())
            except DatabaseError as error:
                logger.warning("The lease of report %s was not renewed: %s", report.pk, error)
            finally:
                connection.close()

    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield
    finally:
        ended.set()
        renewer.join()
