"""A person's queue as the pages show it: the most pressing part first."""

from dataclasses import dataclass, field
from datetime import datetime

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from geolims.journals.models import Journal, ReviewStep
from geolims.journals.review.selectors import queue_of
from geolims.journals.review.states import ORDER_TESTS
from geolims.lab.users import User
from geolims.reports.models import Report

from .selectors import awaiting_issue, listed


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    count: int
    journals: list[Journal]
    when_empty: str  # without it, an empty section is left out
    protocols: list[Report] = field(default_factory=list)  # its rows, in place of journals

    @property
    def shown(self) -> int:
        return len(self.journals) + len(self.protocols)


def sections_of(user: User, *, now: datetime, rows: int, whole: str = "") -> list[Section]:
    """Return the sections of a person's queue. Each has at most `rows` journals, but for the one named `whole`."""

    def section(name: str, title: str, journals: QuerySet[Journal], when_empty: str = "") -> Section:
        first_rows = listed(journals.select_related(None))[: None if name == whole else rows]
        return Section(name, title, journals.count(), list(first_rows), when_empty)

    queue = queue_of(user, now=now)
    last_comment = ReviewStep.objects.filter(journal=OuterRef("pk")).order_by("-pk").values("comment")[:1]
    sections = [
        section("returned", _("Returned for correction"), queue.returned.annotate(returned_for=Subquery(last_comment))),
        section("to_approve", _("Waiting for approval"), queue.to_approve),
        section("stranded", _("Tests that nobody can continue"), queue.stranded),
    ]
    if user.has_perm("reports.issue_report"):
        sections.insert(0, _to_amend(None if whole == "to_amend" else rows))
        sections.append(section("to_issue", _("Approved, not issued"), awaiting_issue()))
    if user.has_perm(ORDER_TESTS):
        sections.append(section("overdue", _("Overdue in the laboratory"), queue.overdue))
    return [*sections, section("my_work", _("Tests to do"), queue.my_work, _("No test is waiting."))]


def _to_amend(rows: int | None) -> Section:
    reports = Report.objects.needing_amendment()
    first_rows = reports.with_standing().select_related("sample", "result__method").order_by("pk")[:rows]
    return Section("to_amend", _("Protocols that need amendment"), reports.count(), [], "", list(first_rows))
