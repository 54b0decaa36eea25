"""The one table of states and actions. Pages and the API offer what it offers; the services enforce it."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.samples.models import Sample, SampleStep

from ..models import Journal, ReviewStep

LONGEST_COMMENT = 2000
ORDER_TESTS = "journals.order_tests"

JournalAction = ReviewStep.Action
SampleAction = SampleStep.Action
_J, _S = Journal.Status, Sample.Status


@dataclass(frozen=True)
class Transition:
    action: JournalAction | SampleAction
    sources: tuple[str, ...]
    permission: str
    target: str | None  # None: it follows from the sample's journals, or is what it was before
    needs_reason: bool = False

    @property
    def name(self) -> str:
        return self.action.value

    @property
    def label(self) -> str:
        return str(self.action.label)


_IN_USE = (_S.REGISTERED, _S.RECEIVED, _S.IN_TEST, _S.DONE)

# fmt: off
JOURNAL_TRANSITIONS = (
    #          action                  from              permission                  to              needs a reason
    Transition(JournalAction.SUBMIT,   Journal.EDITABLE, "journals.submit_journal",  _J.SUBMITTED),
    Transition(JournalAction.APPROVE,  (_J.SUBMITTED,),  "journals.approve_journal", _J.APPROVED),
    Transition(JournalAction.RETURN,   (_J.SUBMITTED,),  "journals.approve_journal", _J.RETURNED,    True),
    Transition(JournalAction.WITHDRAW, (_J.SUBMITTED,),  "journals.submit_journal",  _J.IN_PROGRESS),
    Transition(JournalAction.RETEST,   (_J.APPROVED,),   "journals.approve_journal", _J.APPROVED,    True),
    Transition(JournalAction.RETRACT,  (_J.APPROVED,),   "journals.retract_journal", _J.RETRACTED,   True),
    Transition(JournalAction.REOPEN,   (_J.RETRACTED,),  "journals.change_journal",  _J.IN_PROGRESS),
    Transition(JournalAction.CANCEL,   Journal.EDITABLE, "journals.change_journal",  _J.CANCELLED,   True),
    Transition(JournalAction.RESTORE,  (_J.CANCELLED,),  "journals.change_journal",  _J.IN_PROGRESS),
)
SAMPLE_TRANSITIONS = (
    Transition(SampleAction.RECEIVE, (_S.REGISTERED,),        "samples.change_sample",  _S.RECEIVED),
    Transition(SampleAction.REJECT,  _IN_USE,                 "samples.reject_sample",  _S.REJECTED, True),
    Transition(SampleAction.DISPOSE, (*_IN_USE, _S.REJECTED), "samples.dispose_sample", _S.DISPOSED, True),
    Transition(SampleAction.RESTORE, (_S.REJECTED,),          "samples.reject_sample",  None),
    Transition(SampleAction.RESTORE, (_S.DISPOSED,),          "samples.dispose_sample", None),
)
# fmt: on


def available_actions(record: Journal | Sample, user: User) -> list[Transition]:
    """Return what this person may do to the record in its present state.

    What the journal holds may still stop it: see `checks.obstacles`.
    """
    return [
        each
        for each in _transitions_of(record)
        if record.status in each.sources and user.has_perm(each.permission) and not _is_own_approval(record, each, user)
    ]


def is_own_work(journal: Journal, user: User) -> bool:
    """Tell whether the second-person rule keeps this person from approving the journal."""
    if not Laboratory.current().needs_second_person:
        return False
    return journal.submitted_by_id == user.pk or journal.entered_by.filter(pk=user.pk).exists()


def own_work_refusal() -> str:
    """Say why a person cannot approve their own work, and how a one-person lab allows it."""
    refusal = _("You filled in or submitted this journal, so someone else must approve it.")
    way_out = _("In a one-person lab, the manager can switch off “%(switch)s” on the page “%(page)s”.")
    switch = Laboratory._meta.get_field("needs_second_person").verbose_name
    return f"{refusal} {way_out % {'switch': capfirst(switch), 'page': capfirst(Laboratory._meta.verbose_name)}}"


def checked_transition(record: Journal | Sample, action: str, user: User, comment: str = "") -> Transition:
    """Return the transition for an action, if this person may do it now.

    Raises `Forbidden` for the wrong person, `Conflict` for the wrong state, and `Refused` for a missing reason.
    """
    named = [each for each in _transitions_of(record) if each.name == action]
    if not named:
        raise Refused(_("There is no action called “%(name)s”.") % {"name": action[:60]})
    found = next((each for each in named if record.status in each.sources), None)
    facts = {"record": record, "action": named[0].label, "status": record.get_status_display()}
    if not any(user.has_perm(each.permission) for each in ([found] if found else named)):
        raise Forbidden(_("Your role does not allow “%(action)s”.") % facts)
    if found is None:
        raise Conflict(_("%(record)s: “%(action)s” is not possible in the state “%(status)s”.") % facts)
    if _is_own_approval(record, found, user):
        raise Forbidden(own_work_refusal())
    if not checked_comment(comment) and found.needs_reason:
        raise Refused(_("“%(action)s” needs a reason.") % facts)
    return found


def checked_comment(comment: str) -> str:
    if len(comment) > LONGEST_COMMENT:
        raise Refused(_("The reason is longer than %(limit)s characters.") % {"limit": LONGEST_COMMENT})
    return comment.replace("\0", "").strip()  # PostgreSQL cannot store a NUL


def checked_reasons(reasons: Mapping[str, str]) -> dict[str, str]:
    """Return the reasons as they are stored, without the blank ones."""
    checked = {code: checked_comment(reason) for code, reason in reasons.items()}
    return {code: reason for code, reason in checked.items() if reason}


def _transitions_of(record: Journal | Sample) -> tuple[Transition, ...]:
    return JOURNAL_TRANSITIONS if isinstance(record, Journal) else SAMPLE_TRANSITIONS


def _is_own_approval(record: Journal | Sample, transition: Transition, user: User) -> bool:
    return isinstance(record, Journal) and transition.action == JournalAction.APPROVE and is_own_work(record, user)
