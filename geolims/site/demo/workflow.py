"""The demo's journals at each stage of review, and tests that are ordered but not begun."""

from collections.abc import Sequence
from datetime import datetime

from django.contrib.auth.models import User

from geolims.journals.models import Journal
from geolims.journals.review.checks import departures, obstacles
from geolims.journals.review.services import act_on_journal, order_tests
from geolims.journals.review.states import JournalAction
from geolims.reports.issued.services import issue_protocol

from .site import Site

_PROTOCOLS_TO_ISSUE = 2  # each is a PDF for the first worker to make
_SITE_URL = "http://127.0.0.1:8000"  # where `geolims serve` listens by default; for the QR codes
_DUE_IN_DAYS = (-1, 2, 7)


def review_examples(site: Site, journals: Sequence[Journal], *, now: datetime) -> None:
    """Take the journals through review, and issue a few protocols.

    The last is returned, the one before it waits for approval, and the rest are approved.
    """
    engineer = User.objects.get(username="engineer")
    if not _has_role(site.technician, "technician") or not _has_role(engineer, "engineer"):
        return
    submitted = [
        act_on_journal(journal, JournalAction.SUBMIT, author=site.technician, now=now)
        for journal in journals
        if not obstacles(journal)
    ]
    for journal in submitted[-1:]:
        comment = "Сверьте даты испытания с рабочей тетрадью. Check the test’s dates against the notebook."
        act_on_journal(journal, JournalAction.RETURN, author=engineer, now=now, comment=comment)
    approved = [_approve(journal, engineer, now) for journal in submitted[:-2]]
    for journal in approved[-_PROTOCOLS_TO_ISSUE:]:
        issue_protocol(journal, author=engineer, now=now, site=_SITE_URL)


def order_more_tests(site: Site, method_ids: Sequence[str], *, now: datetime) -> None:
    """Order a few tests for the technician, one of them overdue."""
    manager = User.objects.get(username="manager")
    if not _has_role(site.technician, "technician") or not _has_role(manager, "manager"):
        return
    samples = site.project.samples.filter(location__name="3").order_by("depth_m")
    for sample, method_id, days in zip(samples, method_ids, _DUE_IN_DAYS, strict=False):
        due_on = site.days_ago(-days)
        order_tests([sample], [method_id], author=manager, now=now, assignee=site.technician, due_on=due_on)


def _has_role(user: User, role: str) -> bool:
    """Return whether the user can act in the role. A lab may have an account of its own by that name."""
    return user.is_active and user.groups.filter(name=role).exists()


def _approve(journal: Journal, engineer: User, now: datetime) -> Journal:
    assert journal.result is not None
    reasons = dict.fromkeys(departures(journal.result), "Вымышленные данные. Invented data.")
    digest = journal.result.digest
    return act_on_journal(journal, JournalAction.APPROVE, author=engineer, now=now, digest=digest, reasons=reasons)
