"""The workflow. Each service checks the permission itself, so the rules are the same for pages, admin and API."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime

from django.db import transaction
from django.utils.translation import gettext as _

from geolims.history import acting
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.samples.models import Sample, SampleProperty, SampleStep
from geolims.samples.services import in_lock_order, lock_sample

from ..bench.selectors import may_record, running_tests
from ..date_checks import impossible_dates
from ..flow import refresh_sample, update_sample_status
from ..models import Journal, Result, ReviewStep
from ..services import lock_journal, recalculate_journal, start_journal, start_missing_journals
from ..tares import pin_tares
from .checks import departures, obstacles
from .dates import save_days
from .states import (
    ORDER_TESTS,
    JournalAction,
    SampleAction,
    Transition,
    checked_comment,
    checked_reasons,
    checked_transition,
)


def act_on_journal(
    journal: Journal,
    action: str,
    *,
    author: User,
    now: datetime,
    comment: str = "",
    digest: str = "",
    reasons: Mapping[str, str] | None = None,
    days: Mapping[str, str] | None = None,
) -> Journal:
    """Do one of `JournalAction`. Returns the journal as it now is; for a retest, the new one.

    `digest` is `Result.digest` of the result that was shown: approving needs it, and submitting checks it if given.
    `reasons` are for approving, by warning code. `days` are for submitting: `started_on` and `finished_on` as typed, if
    the journal lacks them. Call it outside a transaction: when it refuses to submit or approve, the recalculated result
    is kept, so that the person can see what stopped them.
    """
    with transaction.atomic(), acting(author, reason=checked_comment(comment)):
        journal = lock_journal(journal)
        transition = checked_transition(journal, action, author, comment)
        refusal = None
        if action == JournalAction.SUBMIT and days:
            journal = save_days(journal, days, now=now)
        if action in (JournalAction.SUBMIT, JournalAction.APPROVE):
            journal = recalculate_journal(journal, now=now)
            refusal = _reason_to_refuse(journal, action, digest, checked_reasons(reasons or {}), now)
        if refusal is None:
            return _apply_transition(journal, transition, author, now, checked_comment(comment), reasons or {})
    raise refusal


@transaction.atomic
def act_on_sample(sample: Sample, action: str, *, author: User, now: datetime, comment: str = "") -> Sample:
    """Do one of `SampleAction`. Returns the sample as it now is."""
    sample = lock_sample(sample.pk)
    transition, previous = checked_transition(sample, action, author, comment), sample.status
    if transition.target in Sample.SET_ASIDE and running_tests().filter(journal__sample=sample).exists():
        raise Refused(_("Sample %(sample)s is in a running guided test. Stop it first.") % {"sample": sample})
    if action == SampleAction.RECEIVE:
        sample.received_on = sample.received_on or Laboratory.current().date_of(now)
        if sample.sampled_on and sample.sampled_on > sample.received_on:
            raise Refused(f"{sample}: " + _("A sample cannot be received before it was taken."))
    sample.status = transition.target or _status_before(sample)
    sample.revision += 1
    with acting(author, reason=checked_comment(comment)):
        sample.save(update_fields=["status", "received_on", "revision"])
        update_sample_status(sample)
    SampleStep.objects.create(
        sample=sample, action=action, previous_status=previous, comment=checked_comment(comment), author=author, at=now
    )
    return sample


@transaction.atomic
def act_on_samples(
    samples: Iterable[Sample], action: str, *, author: User, now: datetime, comment: str = ""
) -> list[Sample]:
    """Do one of `SampleAction` to all of these samples, or to none."""
    return [act_on_sample(each, action, author=author, now=now, comment=comment) for each in in_lock_order(samples)]


@transaction.atomic
def order_tests(
    samples: Iterable[Sample],
    method_ids: Iterable[str],
    *,
    author: User,
    now: datetime,
    assignee: User | None = None,
    due_on: date | None = None,
) -> list[Journal]:
    """Start the missing journals as a manager does, who may also say who does them and by when."""
    _check_order(author, assignee)
    return start_missing_journals(samples, method_ids, author=author, now=now, assignee=assignee, due_on=due_on)


@transaction.atomic
def assign_journal(journal: Journal, *, author: User, assignee: User | None, due_on: date | None) -> Journal:
    _check_order(author, assignee)
    journal = lock_journal(journal)
    journal.assignee, journal.due_on = assignee, due_on
    journal.save(update_fields=["assignee", "due_on"])
    return journal


def _reason_to_refuse(
    journal: Journal, action: str, digest: str, reasons: Mapping[str, str], now: datetime
) -> Refused | None:
    """Return the error that stops a submission or an approval, or None."""
    result, approves = journal.result, action == JournalAction.APPROVE
    if result and digest and digest != result.digest:
        return Conflict(_("The result has changed since it was shown to you. Look at it again."))
    stopping = obstacles(journal)
    if stopping or result is None:
        dates = impossible_dates(result, now=now) if result else []
        return Refused(" ".join([*stopping, *dates]))
    if not approves:
        return None
    if not digest:
        return Refused(_("Approving needs the digest of the result that was reviewed."))
    unexplained = [findings[0] for code, findings in departures(result).items() if code not in reasons]
    if unexplained:
        listed = " ".join(localised(finding.message) for finding in unexplained)
        return Refused(_("Give a reason for accepting each departure: %(list)s") % {"list": listed}, unexplained)
    return None


def _apply_transition(
    journal: Journal, transition: Transition, author: User, now: datetime, comment: str, reasons: Mapping[str, str]
) -> Journal:
    """Move the journal to its new state and record the step. Returns the journal or, for a retest, the new one."""
    result, values = journal.result, SampleProperty.objects.filter(journal_id=journal.pk)
    outcome = journal
    match transition.action:
        case JournalAction.SUBMIT:
            journal.submitted_by = author
        case JournalAction.APPROVE if result:
            _freeze(result, checked_reasons(reasons), author, now)
            values.update(is_approved=True)
        case JournalAction.RETEST:
            outcome = _start_retest(journal, author, now)
        case JournalAction.RETRACT if result:
            result.retracted_at, result.retraction_reason = now, comment
            result.save(update_fields=["retracted_at", "retraction_reason"])
            journal.is_stale = False
    if transition.target in Journal.EDITABLE:
        pin_tares(journal, now=now)
    journal.status = transition.target or journal.status
    journal.save(update_fields=["status", "submitted_by", "is_stale"])
    if journal.status in Journal.VOID:
        values.delete()
    ReviewStep.objects.create(
        journal=journal,
        action=transition.name,
        comment=comment,
        result=result if result and result.approved_at else None,
        author=author,
        at=now,
    )
    if journal.is_editable:
        return recalculate_journal(journal, now=now)
    refresh_sample(journal.sample_id, now=now)
    return Journal.objects.select_related("result", "sample").get(pk=outcome.pk)


def _freeze(result: Result, reasons: Mapping[str, str], author: User, now: datetime) -> None:
    result.is_frozen, result.approved_by, result.approved_at = True, author, now
    result.reasons = {code: reasons[code] for code in departures(result)}
    result.save(update_fields=["is_frozen", "approved_by", "approved_at", "reasons"])


def _start_retest(journal: Journal, author: User, now: datetime) -> Journal:
    if journal.retests.filter(status__in=Journal.OPEN).exists():
        raise Conflict(_("A retest of this journal is already under way."))
    assignee = journal.assignee or journal.submitted_by
    return start_journal(
        journal.sample,
        journal.method_id,
        author=author,
        now=now,
        assignee=assignee if assignee and may_record(assignee) else None,
        retest_of=journal,
    )


def _status_before(sample: Sample) -> str:
    """Return the status that restoring gives a sample. Undoing a disposal does not undo the rejection before it."""
    disposal = sample.steps.filter(action=SampleAction.DISPOSE).last()
    return disposal.previous_status if disposal and sample.status == Sample.Status.DISPOSED else Sample.Status.RECEIVED


def _check_order(author: User, assignee: User | None) -> None:
    if not author.has_perm(ORDER_TESTS):
        raise Forbidden(_("Your role does not allow ordering tests."))
    if assignee and not may_record(assignee):
        raise Refused(_("%(user)s may not record readings, and so cannot be responsible.") % {"user": assignee})
