"""Each person's queue, and a journal's review trail."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.samples.models import Sample

from ..models import Journal, ReviewStep
from .states import ORDER_TESTS


@dataclass(frozen=True)
class Queue:
    """The journals that wait for one person, the soonest due first.

    Rejected samples and closed projects are left out.
    """

    my_work: QuerySet[Journal]  # assigned to me, or started by me for nobody; a retracted one until it is replaced
    returned: QuerySet[Journal]  # to me, as its assignee or the one who submitted it
    to_approve: QuerySet[Journal]
    overdue: QuerySet[Journal]  # mine; everyone's for whoever orders tests


def queue_of(user: User, *, now: datetime) -> Queue:
    lab = Laboratory.current()
    journals = (
        Journal.objects.filter(status__in=[*Journal.OPEN, Journal.Status.RETRACTED], sample__project__is_closed=False)
        .exclude(sample__status=Sample.Status.REJECTED)
        .select_related("sample__project", "result__method", "assignee", "submitted_by")
        .defer("result__output", "result__header")
        .order_by(F("due_on").asc(nulls_last=True), "pk")
    )
    mine = Q(assignee=user) | Q(assignee=None, created_by=user)
    replaced = Journal.objects.filter(sample=OuterRef("sample"), method_id=OuterRef("method_id"))
    retracted_and_not_replaced = Q(~Exists(replaced.exclude(status__in=Journal.VOID)), status=Journal.Status.RETRACTED)
    submitted = journals.filter(status=Journal.Status.SUBMITTED)
    if lab.needs_second_person:
        submitted = submitted.exclude(submitted_by=user).exclude(entered_by=user)
    overdue = journals.filter(Q(status__in=Journal.OPEN) | retracted_and_not_replaced, due_on__lt=lab.date_of(now))
    return Queue(
        my_work=journals.filter(mine, Q(status=Journal.Status.IN_PROGRESS) | retracted_and_not_replaced),
        returned=journals.filter(Q(assignee=user) | Q(submitted_by=user), status=Journal.Status.RETURNED),
        to_approve=submitted if user.has_perm("journals.approve_journal") else journals.none(),
        overdue=overdue if user.has_perm(ORDER_TESTS) else overdue.filter(mine),
    )


def trail_of(journal: Journal) -> QuerySet[ReviewStep]:
    """Return the steps of a journal's review, oldest first."""
    return journal.steps.select_related("author")
