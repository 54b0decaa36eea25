"""Reviewing many journals at once: all of a sample's, or those of a project that have no findings."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from geolims.journals.agreement import obstacles_to_issue
from geolims.journals.days import Days, days_of_result
from geolims.journals.models import Journal
from geolims.journals.review.checks import departure_messages, obstacles
from geolims.journals.review.services import act_on_journal
from geolims.journals.review.states import JournalAction, is_own_work
from geolims.journals.state import SampleState
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.reports.issued.services import last_protocol
from geolims.reports.models import Report
from geolims.reports.selectors import journals_of
from geolims.samples.models import Project
from geolims.sdk import Level


@dataclass
class JournalUnderReview:
    """A journal as the reviewer sees it, in the active language.

    departures: the messages of its warnings, by code.
    obstacles: why it cannot take its next step, be that approval or issue.
    """

    journal: Journal
    days: Days = field(default_factory=Days)
    errors: list[str] = field(default_factory=list)
    departures: dict[str, list[str]] = field(default_factory=dict)
    obstacles: list[str] = field(default_factory=list)
    is_own_work: bool = False
    protocol: Report | None = None

    @property
    def can_be_approved(self) -> bool:
        return self.journal.status == Journal.Status.SUBMITTED and not (self.obstacles or self.is_own_work)

    @property
    def can_be_issued(self) -> bool:
        is_approved = self.journal.status == Journal.Status.APPROVED
        return is_approved and not (self.obstacles or self.journal.is_stale or self.protocol)


@dataclass(frozen=True)
class Approval:
    """A reviewer's word on a journal: the digest of the result that was shown, and the reasons by warning code."""

    journal: Journal
    digest: str
    reasons: Mapping[str, str] = field(default_factory=dict)


def under_review(journal: Journal, state: SampleState, reviewer: User, *, now: datetime) -> JournalUnderReview:
    seen = JournalUnderReview(journal, protocol=last_protocol(journal, Laboratory.current().language))
    if result := journal.result:
        seen.days = days_of_result(result)
        findings = result.calculated.findings
        seen.errors = [localised(finding.message) for finding in findings if finding.level == Level.ERROR]
        seen.departures = departure_messages(result)
    if journal.status == Journal.Status.SUBMITTED:
        seen.obstacles, seen.is_own_work = obstacles(journal), is_own_work(journal, reviewer)
    elif journal.status == Journal.Status.APPROVED:
        seen.obstacles = obstacles_to_issue(journal, state, now=now)
    return seen


def without_findings(project: Project, reviewer: User) -> Iterator[Journal]:
    """Yield the project's submitted journals that have no error or warning, and that this person may approve."""
    clean = journals_of(project).filter(status=Journal.Status.SUBMITTED, result__error_count=0, result__warning_count=0)
    return (journal for journal in clean.defer(None).iterator(100) if not is_own_work(journal, reviewer))


def approve_each(approvals: Iterable[Approval], *, author: User, now: datetime) -> dict[Journal, str]:
    """Approve the journals, and return the causes of those that were refused. A refusal stops no other."""
    refused = {}
    for each in approvals:
        try:
            act_on_journal(
                each.journal, JournalAction.APPROVE, author=author, now=now, digest=each.digest, reasons=each.reasons
            )
        except Refused as refusal:
            refused[each.journal] = str(refusal)
    return refused
