"""Importing a file: at once for the command line, or as a job for pages and the API."""

from collections.abc import Mapping
from datetime import datetime
from functools import partial
from pathlib import PurePosixPath
from typing import Any
from uuid import uuid4

from django.core.files import File
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone

from geolims.lab.errors import Conflict, Refused
from geolims.lab.language import localised
from geolims.lab.users import User
from geolims.sdk import InputError, Translator

from ..limits import check_size
from ..models import Import, SavedMapping
from .importing import READING, Progress, Work, checked_code, prepare, preview, refuse_if_unclear, write
from .jobs import ImportRunner, store_results
from .reading import SHEET, read_file

_ = Translator(__name__)

SMALL_BYTES = 100_000  # a larger file goes to a worker


def import_now(
    content: bytes,
    *,
    name: str,
    code: str,
    answers: Mapping[str, str],
    dry_run: bool,
    now: datetime,
    progress: Progress,
) -> Work:
    """Preview or import a file in this process, and return what was found.

    A file that leaves questions open is returned without being imported. On `InputError` nothing has been changed.
    """
    name = _safe_file_name(name)
    code = checked_code(code)
    progress(READING, 0, 0)
    records, used = read_file(content, name, answers)
    if records.questions:
        return Work(name, code, records, None, set())
    refuse_if_unclear(records)
    work = prepare(records, name=name, code=code, progress=progress)
    if dry_run:
        preview(work, now=now)
        return work
    with transaction.atomic():
        write(work, author=None, now=now, progress=progress)
        job = _new_job(ContentFile(content), name, now, project_code=code, answers=dict(answers), dry_run=False)
        job.status, job.finished_at = Import.Status.DONE, now
        for field, value in store_results(job, work, used).items():
            setattr(job, field, value)
        job.save()
    return work


def upload(file: File, *, code: str, answers: Mapping[str, str], dry_run: bool, author: User, now: datetime) -> Import:
    """Store a file and start its preview or import. A small file is done on return; a large one is left queued."""
    name = _safe_file_name(file.name or "")
    try:
        code = checked_code(code)
        check_size(file.size)
    except InputError as error:
        raise Refused(localised(error.message)) from None
    job = _new_job(file, name, now, project_code=code, answers=dict(answers), dry_run=dry_run, author=author)
    job.save()
    return _start(job)


def run_again(job: Import, *, answers: Mapping[str, str], dry_run: bool, author: User, now: datetime) -> Import:
    """Preview a stored file with other answers, or import what was previewed."""
    with transaction.atomic():
        job = Import.objects.select_for_update().get(pk=job.pk)
        changes = {"answers": dict(answers), "dry_run": dry_run, "author": author, "rows": ""}
        if not ImportRunner().requeue(job.pk, now=now, **changes):
            raise Conflict(localised(_("This file is already imported, or is being read.")))
        if job.rows:
            transaction.on_commit(partial(job.rows.storage.delete, str(job.rows.name)))
    return _start(job)


def save_mapping(job: Import, answers: Mapping[str, str]) -> None:
    """Remember the answers about a file's header, for later files that have the same one."""
    signature = job.outcome.get("header_signature")
    if signature:
        about_header = {key: value for key, value in answers.items() if key not in (SHEET, "table")}
        SavedMapping.objects.update_or_create(header_signature=signature, defaults={"answers": about_header})


def _new_job(file: File, name: str, now: datetime, **fields: Any) -> Import:
    """Store the file, and return its unsaved job."""
    job = Import(name=name, uploaded_at=now, queued_at=now, **fields)
    job.file = job.file.storage.save(f"imports/{now:%Y/%m}/{uuid4().hex}", file)
    return job


def _start(job: Import) -> Import:
    """Run the job at once if its file is small, or else tell a worker. Return the job as it then stands."""
    if job.file.size <= SMALL_BYTES:
        ImportRunner().process(job.pk, clock=timezone.now)
    else:
        ImportRunner().enqueue(job.pk)
    return Import.objects.get(pk=job.pk)


def _safe_file_name(name: str) -> str:
    return "".join(filter(str.isprintable, PurePosixPath(name).name))[-200:] or "file"
