"""Requesting documents, and reading their stored files."""

import hashlib
import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.journals.models import Journal
from geolims.journals.services import recalculate_journal
from geolims.lab.errors import Refused
from geolims.lab.models import Laboratory, Language
from geolims.lab.users import User
from geolims.samples.models import Project, Sample

from .documents import Kind
from .jobs import ReportRunner, sha256_of
from .journal_documents import BLANK_JOURNAL, JOURNAL_KINDS, PROTOCOL
from .models import Report
from .snapshot import printed_facts, snapshot_of


@transaction.atomic
def request_report(
    kind: Kind,
    parameters: Mapping[str, Any],
    *,
    author: User | None,
    now: datetime,
    language: str = "",
    journal: Journal | None = None,
    sample: Sample | None = None,
    project: Project | None = None,
    is_draft: bool = False,
) -> Report:
    """Queue a document and return its report. If the same request is already pending, return that report instead."""
    sample = journal.sample if journal else sample
    request = {
        "kind": kind.id,
        "parameters": dict(parameters),
        "language": document_language(language),
        "is_draft": is_draft,
        "journal_id": journal and journal.pk,
        "sample_id": sample and sample.pk,
        "project_id": sample.project_id if sample else project and project.pk,
    }
    digest = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
    same = Report.objects.filter(request_digest=digest).first()
    if same and same.is_pending:
        return same
    report = Report.objects.create(
        **request, request_digest=digest, requested_by=author, requested_at=now, queued_at=now
    )
    ReportRunner().enqueue(report.pk)
    return report


@transaction.atomic
def request_journal_report(
    journal: Journal, kind_id: str, *, author: User | None, now: datetime, language: str = ""
) -> Report:
    """Queue a `protocol`, `journal` or `blank_journal` of the journal as it is now. This protocol is a draft."""
    kind = JOURNAL_KINDS.get(kind_id)
    if kind is None:
        raise Refused(_("A journal has no such document."))
    return request_report(kind, **_journal_request(journal, kind, now, language), author=author, now=now)


@transaction.atomic
def draft_protocol(journal: Journal, *, author: User | None, now: datetime, language: str = "") -> Report:
    """Return a draft protocol of the journal's present result, reusing an earlier one of any date if it can.

    A finished draft is preferred, then a pending one. A failed one is queued again.
    """
    request = _journal_request(journal, PROTOCOL, now, language)
    wanted = printed_facts(request["parameters"])
    earlier = journal.reports.filter(kind=PROTOCOL.id, language=request["language"], is_draft=True)
    same = [report for report in earlier if printed_facts(report.parameters) == wanted]
    if not same:
        return request_report(PROTOCOL, **request, author=author, now=now)
    report = max(same, key=lambda each: (each.is_done, each.is_pending, each.pk))
    if retry_report(report, now=now):
        report.refresh_from_db()
    return report


def _journal_request(journal: Journal, kind: Kind, now: datetime, language: str) -> dict[str, Any]:
    """Recalculate the journal, and return the arguments of `request_report` for its document."""
    journal = recalculate_journal(journal, now=now)
    language = document_language(language)
    if journal.result is None:
        raise Refused(_("This journal has never been calculated, and its method is not installed."))
    with translation.override(language):
        snapshot = snapshot_of(journal.result, now=now, blank=kind is BLANK_JOURNAL)
    is_draft = kind is PROTOCOL or not (kind is BLANK_JOURNAL or journal.result.is_standing)
    return {"parameters": snapshot, "language": language, "journal": journal, "is_draft": is_draft}


@transaction.atomic
def retry_report(report: Report, *, now: datetime) -> bool:
    """Queue a failed report again, with the data of its first request. Return whether it was queued.

    A protocol that was to be issued is not: it must be issued again, from the records as they are then. A bundle
    keeps the parts that were made, and requests the others from their journals as they are now.
    """
    if not ReportRunner().requeue(report.pk, now=now):
        return False
    report.parts.failed().update(report=None, failure=None)
    ReportRunner().enqueue(report.pk)
    return True


def stored_file(report: Report) -> File:
    """Open a report's file. Raise `Refused` if it is not ready, cannot be read or does not match its checksum."""
    if not report.is_done:
        raise Refused(_("This document is not ready."))
    try:
        file = report.file.storage.open(str(report.file.name), "rb")
        digest = sha256_of(file)
    except OSError:
        raise Refused(_("The stored file cannot be read. Restore it from a backup.")) from None
    if digest != report.sha256:
        file.close()
        raise Refused(_("The stored file has changed since it was made. Restore it from a backup."))
    return file


def stored_content(report: Report) -> bytes:
    with stored_file(report) as file:
        return file.read()


def document_language(chosen: str) -> str:
    """Return the chosen language, or the lab's own if none is chosen. Refuse an unknown one."""
    if chosen and chosen not in Language.values:
        raise Refused(_("A document is made in Russian or in English."))
    return chosen or Laboratory.current().language
