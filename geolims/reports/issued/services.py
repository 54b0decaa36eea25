"""Issuing and amending. Both take the sample's lock, so they see no half-made retraction, nor each other.

Each gives a report that a worker has yet to make. It has its number, and supersedes another, only once it is made.
`site` is the address of the request (`https://host`), for the QR code if GEOLIMS_SITE_URL is not set.
"""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.journals.models import Journal
from geolims.journals.services import lock_journal
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.users import User

from ..jobs import ReportRunner
from ..journal_documents import PROTOCOL
from ..models import Report
from ..services import document_language
from ..snapshot import printed_facts, snapshot_of

LONGEST_REASON = 1000


@dataclass
class Batch:
    issued: list[Report] = field(default_factory=list)
    refused: list[tuple[Journal, str]] = field(default_factory=list)


@transaction.atomic
def issue_protocol(
    journal: Journal, *, author: User, now: datetime, language: str = "", site: str = "", accept_stale: bool = False
) -> Report:
    """Asking again gives the protocol that is valid or on its way."""
    _check_issuer(author)
    journal, language = lock_journal(journal), document_language(language)
    _check_approved(journal)
    last = last_protocol(journal, language)
    if last and last.result_id == journal.result_id:
        return last
    if last:
        _check_made(last)
        message = _("Protocol No. %(number)s of this test was withdrawn. Issue an amendment to it.")
        raise Refused(message % {"number": last.number})
    _check_fresh(journal, accept_stale)
    return _queued(journal, _snapshot(journal, language, now), language, author=author, now=now, site=site)


def issue_protocols(
    journals: Iterable[Journal], *, author: User, now: datetime, language: str = "", site: str = ""
) -> Batch:
    """A transaction to a journal: one that is refused stops no other. A stale result is never accepted in bulk."""
    _check_issuer(author)
    batch = Batch()
    for journal in journals:
        try:
            batch.issued.append(issue_protocol(journal, author=author, now=now, language=language, site=site))
        except Refused as refusal:
            batch.refused.append((journal, str(refusal)))
    return batch


@transaction.atomic
def amend_protocol(
    report: Report, *, reason: str, author: User, now: datetime, site: str = "", accept_stale: bool = False
) -> Report:
    """A new protocol of the journal's approved result and present details. Asking again gives the same one."""
    _check_issuer(author)
    report, reason = Report.objects.get(pk=report.pk), reason.replace("\0", "").strip()
    if not report.is_issued or report.journal is None:
        raise Refused(_("Only an issued protocol can be amended."))
    if not 0 < len(reason) <= LONGEST_REASON:
        raise Refused(
            _("Give the reason for the amendment, in at most %(most)s characters.") % {"most": LONGEST_REASON}
        )
    journal = lock_journal(report.journal)
    if earlier := Report.objects.filter(supersedes=report).exclude(status=Report.Status.FAILED).first():
        if earlier.amendment_reason == reason and earlier.result_id == journal.result_id:
            return earlier
        raise Conflict(_("This protocol has already been amended. Only the latest one can be."))
    _check_approved(journal)
    _check_fresh(journal, accept_stale)
    snapshot = _snapshot(journal, report.language, now)
    if report.result_id == journal.result_id and _wording(snapshot) == _wording(report.parameters):
        raise Refused(_("Nothing has changed since this protocol was issued. Correct the details or the result first."))
    return _queued(journal, snapshot, report.language, author=author, now=now, site=site, amends=report, reason=reason)


def last_protocol(journal: Journal, language: str) -> Report | None:
    """The end of the journal's chain in this language, made or on its way."""
    chain = journal.reports.filter(result__isnull=False, language=language).exclude(status=Report.Status.FAILED)
    return chain.with_standing().order_by("pk").last()


def _check_issuer(author: User) -> None:
    if author is None or not author.has_perm("reports.issue_report"):
        raise Forbidden(_("You may not issue protocols."))


def _check_approved(journal: Journal) -> None:
    if journal.result is None or not journal.result.is_standing:
        message = _("Only an approved result is issued. This journal's state is “%(status)s”.")
        raise Refused(message % {"status": journal.get_status_display()})


def _check_fresh(journal: Journal, accept_stale: bool) -> None:
    if journal.is_stale and not accept_stale:
        raise Refused(_("The inputs of this result changed after its approval. Retract it, or confirm that it stands."))


def _check_made(report: Report) -> None:
    if report.is_pending:
        raise Conflict(_("An earlier protocol of this test is still being made. Try again in a moment."))


def _snapshot(journal: Journal, language: str, now: datetime) -> dict[str, Any]:
    assert journal.result is not None
    with translation.override(language):
        return snapshot_of(journal.result, now=now)


def _wording(snapshot: dict[str, Any]) -> list[Any]:
    return [printed_facts(snapshot), snapshot["letterhead"], snapshot["appearance"]]


def _queued(
    journal: Journal,
    snapshot: dict[str, Any],
    language: str,
    *,
    author: User,
    now: datetime,
    site: str,
    amends: Report | None = None,
    reason: str = "",
) -> Report:
    """An attempt that failed issued nothing, so its row is used again, and keeps its place in the chain."""
    place = {"journal": journal, "language": language, "supersedes": amends}
    failed = Report.objects.select_for_update().filter(**place, result__isnull=False).first()
    report = failed or Report(kind=PROTOCOL.id, **place)
    if failed and not failed.number.endswith(snapshot["issued_on"][:4]):
        report.number = ""  # reserved in another year
    site = (getattr(settings, "GEOLIMS_SITE_URL", "") or site).rstrip("/")
    report.check_key = secrets.token_urlsafe(16)
    report.parameters = {**snapshot, "check_url": site and site + reverse("issued:check", args=[report.check_key])}
    report.result, report.amendment_reason = journal.result, reason
    report.sample, report.project_id = journal.sample, journal.sample.project_id
    report.requested_by, report.requested_at = author, now
    report.mark_queued(now)
    report.save()
    ReportRunner().enqueue(report.pk)
    return report
