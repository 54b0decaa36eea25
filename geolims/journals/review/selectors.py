"""Each person's queue, and a journal's review trail."""

from dataclasses import dataclass
from datetime import datetime

from django.contrib.auth import get_user_model
from django.contrib.auth.backends import ModelBackend
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When
from django.utils.translation import gettext as _

from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.samples.models import Sample

from ..models import Journal, ReviewStep
from .states import ORDER_TESTS


@dataclass(frozen=True)
class Queue:
    """The journals that wait for one person, the soonest due first.

    Every open journal is in somebody's queue, on a closed project too: what nobody can take further is `stranded`.
    """

    my_work: QuerySet[Journal]  # assigned to me, or started by me for nobody; a retracted one until it is replaced
    returned: QuerySet[Journal]  # to me, as its assignee or the one who submitted it
    to_approve: QuerySet[Journal]
    overdue: QuerySet[Journal]  # mine; everyone's for whoever orders tests
    stranded: QuerySet[Journal]  # for whoever orders tests; each has `why_stranded`


def queue_of(user: User, *, now: datetime) -> Queue:
    lab = Laboratory.current()
    unfinished = (
        Journal.objects.filter(status__in=[*Journal.OPEN, Journal.Status.RETRACTED])
        .exclude(status=Journal.Status.RETRACTED, sample__project__is_closed=True)
        .select_related("sample__project", "result__method", "assignee", "submitted_by")
        .defer("result__output", "result__header")
        .order_by(F("due_on").asc(nulls_last=True), "pk")
    )
    journals = unfinished.exclude(sample__status=Sample.Status.REJECTED)
    mine = Q(assignee=user) | Q(assignee=None, created_by=user)
    replaced = Journal.objects.filter(sample=OuterRef("sample"), method_id=OuterRef("method_id"))
    retracted_and_not_replaced = Q(~Exists(replaced.exclude(status__in=Journal.VOID)), status=Journal.Status.RETRACTED)
    submitted = journals.filter(status=Journal.Status.SUBMITTED)
    if lab.needs_second_person:
        submitted = submitted.exclude(submitted_by=user).exclude(entered_by=user)
    overdue = journals.filter(Q(status__in=Journal.OPEN) | retracted_and_not_replaced, due_on__lt=lab.date_of(now))
    stranded = unfinished.annotate(why_stranded=_why_stranded(lab, retracted_and_not_replaced)).exclude(why_stranded="")
    sees_stranded = user.has_perm(ORDER_TESTS) or not _people_who_may(ORDER_TESTS).exists()
    return Queue(
        my_work=journals.filter(mine, Q(status=Journal.Status.IN_PROGRESS) | retracted_and_not_replaced),
        returned=journals.filter(Q(assignee=user) | Q(submitted_by=user), status=Journal.Status.RETURNED),
        to_approve=submitted if user.has_perm("journals.approve_journal") else journals.none(),
        overdue=overdue if user.has_perm(ORDER_TESTS) else overdue.filter(mine),
        stranded=stranded if sees_stranded else stranded.none(),
    )


def _why_stranded(lab: Laboratory, retracted_and_not_replaced: Q) -> Case:
    """Return an expression that says why nobody can take a journal further; empty if somebody can."""
    workers = _people_who_may("journals.change_journal")
    is_assigned = Exists(workers.filter(pk=OuterRef("assignee")))
    has_owner = Q(is_assigned) | Q(Exists(workers.filter(pk=OuterRef("created_by"))), assignee=None)
    has_corrector = Q(is_assigned) | Q(Exists(workers.filter(pk=OuterRef("submitted_by"))))
    approvers = _people_who_may("journals.approve_journal")
    if lab.needs_second_person:
        own = Journal.objects.filter(Q(submitted_by=OuterRef("pk")) | Q(entered_by=OuterRef("pk")))
        approvers = approvers.filter(~Exists(own.filter(pk=OuterRef(OuterRef("pk")))))
    is_rejected = Q(sample__status=Sample.Status.REJECTED)
    to_do = Q(status=Journal.Status.IN_PROGRESS) | (retracted_and_not_replaced & ~is_rejected)
    rejected = _("The sample is rejected: cancel the test, or restore the sample.")
    unowned = _("Nobody who can work on this test has it: assign it.")
    unapprovable = _("Nobody may approve this test: it needs an engineer who did not fill it in.")
    return Case(
        When(is_rejected & Q(status__in=Journal.OPEN), then=Value(rejected)),
        When(to_do & ~has_owner, then=Value(unowned)),
        When(Q(status=Journal.Status.RETURNED) & ~has_corrector, then=Value(unowned)),
        When(~Exists(approvers), status=Journal.Status.SUBMITTED, then=Value(unapprovable)),
        default=Value(""),
    )


def _people_who_may(permission: str) -> QuerySet[User]:
    """Return the active users who hold a permission. A host's user model may have no column for being active."""
    has_column = any(field.name == "is_active" for field in get_user_model()._meta.fields)
    return ModelBackend().with_perm(permission, is_active=True if has_column else None)  # type: ignore[arg-type]


def trail_of(journal: Journal) -> QuerySet[ReviewStep]:
    """Return the steps of a journal's review, oldest first."""
    return journal.steps.select_related("author")
