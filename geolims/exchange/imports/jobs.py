"""Previewing or importing an uploaded file in a worker, and deleting the uploads that were never imported."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from geolims.jobs.runner import JobRunner
from geolims.lab.sweeps import Clock
from geolims.sdk import Translator

from ..models import Import
from .importing import READING, SAVING, Work, prepare, preview, write
from .outcome import store_rows, summary_of
from .reading import read_file

_ = Translator(__name__)

UNIMPORTED_KEPT_FOR = timedelta(days=30)
_UNIMPORTED = (Import.Status.PREVIEWED, Import.Status.FAILED)


class ImportRunner(JobRunner[Import]):
    model = Import
    task_name = "geolims.exchange.tasks.run_import"
    task_argument = "import_id"
    interrupted_message = _("The worker stopped each time that it tried this file. It may be short of memory.")

    def retryable(self) -> QuerySet[Import]:
        return Import.objects.filter(status__in=_UNIMPORTED)

    def run(self, job: Import, clock: Clock) -> None:
        job.report_progress(READING)
        with job.file.storage.open(str(job.file.name), "rb") as file:
            records, answers = read_file(file.read(), job.name, job.answers)
        work = prepare(records, name=job.name, code=job.project_code, progress=job.report_progress)
        if job.dry_run or records.questions:
            self._preview(job, work, answers, clock)
        else:
            self._import(job, work, answers, clock)

    def _preview(self, job: Import, work: Work, answers: dict[str, str], clock: Clock) -> None:
        preview(work, now=clock())
        results = store_results(job, work, answers)
        if not self.finish(job, Import.Status.PREVIEWED, now=clock(), dry_run=True, **results):
            job.rows.storage.delete(results["rows"])

    def _import(self, job: Import, work: Work, answers: dict[str, str], clock: Clock) -> None:
        """Save the samples and end the job in one transaction, so that a file is never imported twice."""
        job.report_progress(SAVING)
        with transaction.atomic():
            if job.held_row().select_for_update().first() is None:
                return
            # Nobody could see progress that is written inside the transaction.
            write(work, author=job.author, now=clock(), progress=lambda *_state: None)
            self.finish(job, Import.Status.DONE, now=clock(), **store_results(job, work, answers))


def store_results(job: Import, work: Work, answers: dict[str, str]) -> dict[str, Any]:
    """Save the file that lists the rows, and return the fields of the finished job."""
    return {
        "project": work.project,
        "outcome": summary_of(work, answers),
        "rows": store_rows(job, work),
        "progress": {},
    }


@transaction.atomic
def drop_unimported(*, now: datetime) -> None:
    """Delete old previews that nobody imported, and old files that were refused. Imported files are kept for ever."""
    old = Import.objects.filter(status__in=_UNIMPORTED, queued_at__lt=now - UNIMPORTED_KEPT_FOR)
    for job in old.select_for_update().defer("outcome"):
        for file in (job.file, job.rows):
            if file:
                transaction.on_commit(partial(file.storage.delete, str(file.name)))
        job.delete()
