"""Issuing and amending protocols.

Both take the sample's lock, so neither can overlap a retraction or the other. Both return a report that a worker
has yet to make: it shows its number, and supersedes another, only once it is made.

`site` is the address of the request (`https://host`). The QR code uses it if GEOLIMS_SITE_URL is not set.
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

from geolims.journals.agreement import obstacles_to_issue
from geolims.journals.models import Journal
from geolims.journals.services import lock_journal
from geolims.journals.state import sample_state
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.users import User
from geolims.sdk.cells import fold

from ..jobs import ReportRunner
from ..journal_documents import PROTOCOL
from ..models import Report
from ..services import document_language
from ..snapshot import printed_facts, snapshot_of
from .differences import ACCEPTED_INPUTS, changed_inputs, compare_all_owed, is_rejected

LONGEST_REASON = 1000


@dataclass
class IssuedBatch:
    issued: list[Report] = field(default_factory=list)
    refused: list[tuple[Journal, str]] = field(default_factory=list)


@transaction.atomic
def issue_protocol(
    journal: Journal, *, author: User, now: datetime, language: str = "", site: str = "", accept_stale: bool = False
) -> Report:
    """Queue the numbered protocol of an approved journal. If one is already valid or pending, return that one."""
    _check_issuer(author)
    journal = lock_journal(journal)
    language = document_language(language)
    _check_not_rejected(journal)
    _check_approved(journal)
    last = last_protocol(journal, language)
    if last and last.result_id == journal.result_id:
        return last
    if last:
        _check_not_pending(last)
        message = _("Protocol No. %(number)s of this test was withdrawn. Issue an amendment to it.")
        raise Refused(message % {"number": last.number})
    _check_agrees(journal, accept_stale, now)
    return _queue_protocol(journal, _snapshot(journal, language, now), language, author=author, now=now, site=site)


def issue_protocols(
    journals: Iterable[Journal], *, author: User, now: datetime, language: str = "", site: str = ""
) -> IssuedBatch:
    """Issue the protocols of many journals, and return which were issued and which refused.

    Each journal has its own transaction, so a refusal stops no other. A stale result is never accepted in bulk.
    """
    _check_issuer(author)
    batch = IssuedBatch()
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
    """Queue a protocol that supersedes `report`, from the journal's approved result and present details.

    Repeating the request returns the same amendment.
    """
    _check_issuer(author)
    report = Report.objects.get(pk=report.pk)
    reason = reason.replace("\0", "").strip()
    if not report.is_issued or report.journal is None:
        raise Refused(_("Only an issued protocol can be amended."))
    if not 0 < len(reason) <= LONGEST_REASON:
        raise Refused(
            _("Give the reason for the amendment, in at most %(most)s characters.") % {"most": LONGEST_REASON}
        )
    journal = lock_journal(report.journal)
    earlier = Report.objects.filter(supersedes=report).exclude(status=Report.Status.FAILED).first()
    if earlier:
        if earlier.amendment_reason == reason and earlier.result_id == journal.result_id:
            return earlier
        raise Conflict(_("This protocol has already been amended. Only the latest one can be."))
    _check_not_rejected(journal)
    _check_approved(journal)
    _check_agrees(journal, accept_stale, now)
    snapshot = _snapshot(journal, report.language, now)
    same_content = _printed_content(snapshot) == _printed_content(report.parameters)
    if report.result_id == journal.result_id and same_content and not _needs_amendment(report):
        raise Refused(_("Nothing has changed since this protocol was issued. Correct the details or the result first."))
    return _queue_protocol(
        journal, snapshot, report.language, author=author, now=now, site=site, amends=report, reason=reason
    )


def last_protocol(journal: Journal, language: str) -> Report | None:
    """Return the journal's latest protocol in this language, finished or pending, or None."""
    chain = journal.reports.filter(result__isnull=False, language=language).exclude(status=Report.Status.FAILED)
    return chain.with_standing().order_by("pk").last()


def _check_issuer(author: User) -> None:
    if author is None or not author.has_perm("reports.issue_report"):
        raise Forbidden(_("You may not issue protocols."))


def _needs_amendment(report: Report) -> bool:
    row = Report.objects.filter(pk=report.pk)
    compare_all_owed(row)
    return row.needing_amendment().exists()


def _check_not_rejected(journal: Journal) -> None:
    if is_rejected(journal.sample):
        message = _("Sample %(sample)s is rejected, so no protocol of it is issued.")
        raise Refused(message % {"sample": journal.sample})


def _check_approved(journal: Journal) -> None:
    if journal.result is None or not journal.result.is_standing:
        message = _("Only an approved result is issued. This journal's state is “%(status)s”.")
        raise Refused(message % {"status": journal.get_status_display()})


def _check_agrees(journal: Journal, accept_stale: bool, now: datetime) -> None:
    if obstacles := obstacles_to_issue(journal, sample_state(journal.sample), now=now):
        raise Refused(" ".join(obstacles))
    if journal.is_stale and not accept_stale:
        raise Refused(_("The inputs of this result changed after its approval. Retract it, or confirm that it stands."))


def _check_not_pending(report: Report) -> None:
    if report.is_pending:
        raise Conflict(_("An earlier protocol of this test is still being made. Try again in a moment."))


def _snapshot(journal: Journal, language: str, now: datetime) -> dict[str, Any]:
    assert journal.result is not None
    with translation.override(language):
        return snapshot_of(journal.result, now=now)


def _printed_content(snapshot: dict[str, Any]) -> list[Any]:
    """Return the parts of a snapshot that must differ for an amendment to have a purpose."""
    return [printed_facts(snapshot), snapshot["letterhead"], snapshot["appearance"]]


def _queue_protocol(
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
    """Save the report of a protocol that is to be issued, and tell a worker.

    The row of a failed attempt is used again: it issued nothing, and it holds this place in the chain of
    amendments.
    """
    place_in_chain = {"journal": journal, "language": language, "supersedes": amends}
    failed = Report.objects.select_for_update().filter(**place_in_chain, result__isnull=False).first()
    report = failed or Report(kind=PROTOCOL.id, **place_in_chain)
    site = (getattr(settings, "GEOLIMS_SITE_URL", "") or site).rstrip("/")
    report.check_key = secrets.token_urlsafe(16)
    check_url = site + reverse("issued:check", args=[report.check_key]) if site else ""
    report.parameters = {**snapshot, "check_url": check_url}
    if journal.is_stale:
        report.parameters[ACCEPTED_INPUTS] = changed_inputs(journal)
    report.result = journal.result
    report.amendment_reason = reason
    report.sample = journal.sample
    report.project_id = journal.sample.project_id
    report.client_id = journal.sample.project.client_id
    details = [snapshot["subject"][key] for key in ("lab_number", "reference", "location", "site")]
    report.search_text = fold(" ".join([journal.sample.project.code, *details]))
    report.differences = None
    report.compared_under = ""
    report.requested_by = author
    report.requested_at = now
    report.mark_queued(now)
    report.save()
    ReportRunner().enqueue(report.pk)
    return report
