"""What a page shows of the workflow: a record's trail, and the buttons that this person has."""

from typing import Any

from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.history.recording import person_name
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.users import user_of
from geolims.samples.models import Sample, SampleStep

from ..models import Journal, ReviewStep
from .checks import departure_messages, obstacles
from .dates import missing_days
from .forms import AssignmentForm
from .selectors import trail_of
from .states import (
    LONGEST_COMMENT,
    ORDER_TESTS,
    JournalAction,
    SampleAction,
    available_actions,
    is_own_work,
    own_work_refusal,
)

REASON_PREFIX = "reason:"
DAY_PREFIX = "day:"
_REFUSED = "geolims-refused"

_EXPLANATIONS = {
    JournalAction.APPROVE: _("The readings, the result and the method’s version will be frozen."),
    JournalAction.RETURN: _("Say what must be corrected. The comment will be at the top of the journal."),
    JournalAction.RETEST: _("This result stands. A new journal of the same method is started for the sample."),
    JournalAction.RETRACT: _(
        "For a result that is wrong. It leaves the sample’s properties, and its protocol is no longer valid. "
        "The journal can then be reopened and corrected."
    ),
    JournalAction.CANCEL: _("The journal is kept and can be restored, but gives the sample no properties."),
    SampleAction.REJECT: _("For a sample unfit for testing. No test of it can start or be approved."),
    SampleAction.DISPOSE: _("The soil is no longer in the laboratory. Its journals and results stay."),
}
_ASK_FOR_DAYS = _(
    "When was the test done? The day of typing is not taken for it. A date left blank is printed as “not stated”."
)
_DONE_LABELS = {
    JournalAction.SUBMIT: pgettext_lazy("trail", "Submitted for approval"),
    JournalAction.WITHDRAW: pgettext_lazy("trail", "Withdrawn from review"),
    JournalAction.RETURN: pgettext_lazy("trail", "Returned for correction"),
    JournalAction.APPROVE: pgettext_lazy("trail", "Approved"),
    JournalAction.RETEST: pgettext_lazy("trail", "Retest ordered"),
    JournalAction.RETRACT: pgettext_lazy("trail", "Result retracted"),
    JournalAction.REOPEN: pgettext_lazy("trail", "Reopened for correction"),
    JournalAction.CANCEL: pgettext_lazy("trail", "Journal cancelled"),
    JournalAction.RESTORE: pgettext_lazy("trail", "Put back to work"),  # a sample's too
    SampleAction.RECEIVE: pgettext_lazy("trail", "Sample received"),
    SampleAction.REJECT: pgettext_lazy("trail", "Sample rejected"),
    SampleAction.DISPOSE: pgettext_lazy("trail", "Sample disposed of"),
}


def remember_refusal(request: HttpRequest, record: Journal | Sample, refusal: Refused) -> None:
    """Keep a refusal, and all that was typed, in the session for the page that the person is sent back to."""
    kept = ("comment", REASON_PREFIX, DAY_PREFIX)
    typed = {name: request.POST[name] for name in request.POST if name.startswith(kept)}
    refused = {"message": str(refusal), "action": request.POST.get("action"), "typed": typed}
    request.session[_refusal_key(record)] = refused


def journal_panel(request: HttpRequest, journal: Journal) -> dict[str, Any]:
    """Return the template context of a journal's workflow panel."""
    user, result = user_of(request), journal.result
    trail = [_describe_step(step) | {"accepted": _accepted_departures(step)} for step in trail_of(journal)]
    missing = missing_days(journal) if journal.is_editable else []
    panel = _panel(request, journal, trail, asks_for_days=bool(missing))
    typed = panel["refused"].get("typed", {})
    panel["days"] = [
        {
            "name": DAY_PREFIX + spec.name,
            "field": spec.name,
            "label": localised(spec.label),
            "typed": typed.get(DAY_PREFIX + spec.name, ""),
        }
        for spec in missing
    ]
    is_submitted = journal.status == Journal.Status.SUBMITTED
    if is_submitted and result:
        panel["digest"] = result.digest
        panel["departures"] = [
            {"name": REASON_PREFIX + code, "messages": messages, "typed": typed.get(REASON_PREFIX + code, "")}
            for code, messages in departure_messages(result).items()
        ]
    if journal.status != Journal.Status.APPROVED and user.has_perm(ORDER_TESTS):
        panel["assignment"] = AssignmentForm(initial={"assignee": journal.assignee, "due_on": journal.due_on})
    return panel | {
        "is_explained": journal.status in (Journal.Status.RETURNED, *Journal.VOID),
        "obstacles": obstacles(journal) if is_submitted else [],
        "is_own_work": is_submitted and user.has_perm("journals.approve_journal") and is_own_work(journal, user),
        "own_work_refusal": own_work_refusal(),
        "retests": journal.retests.order_by("pk"),
    }


def sample_panel(request: HttpRequest, sample: Sample) -> dict[str, Any]:
    """Return the template context of a sample's workflow panel."""
    trail = [_describe_step(step) for step in sample.steps.select_related("author")]
    return _panel(request, sample, trail) | {"is_explained": sample.is_set_aside}


def _panel(
    request: HttpRequest, record: Journal | Sample, trail: list[dict[str, Any]], *, asks_for_days: bool = False
) -> dict[str, Any]:
    explanations = _EXPLANATIONS | ({JournalAction.SUBMIT: _ASK_FOR_DAYS} if asks_for_days else {})
    refused = request.session.pop(_refusal_key(record), {})
    actions = [
        {
            "name": each.name,
            "label": each.label,
            "needs_reason": each.needs_reason,
            "explanation": explanations.get(each.action, ""),
            "is_refused": each.name == refused.get("action"),
        }
        for each in available_actions(record, user_of(request))
    ]
    return {
        "actions": actions,
        "trail": trail,
        "refused": refused,
        # Someone else may have moved the record on, so that the dialog is gone: what was typed is then shown as text.
        "is_refusal_in_dialog": any(each["is_refused"] and each["explanation"] for each in actions),
        "longest": LONGEST_COMMENT,
    }


def _refusal_key(record: Journal | Sample) -> str:
    return f"{_REFUSED}:{record._meta.model_name}:{record.pk}"


def _describe_step(step: ReviewStep | SampleStep) -> dict[str, Any]:
    return {
        "done": {action.value: label for action, label in _DONE_LABELS.items()}[step.action],
        "author": person_name(step.author),
        "at": localised(timezone.localtime(step.at)),
        "comment": step.comment,
    }


def _accepted_departures(step: ReviewStep) -> list[tuple[str, str]]:
    """Return the departures that an approval accepted, each with its reason."""
    if step.action != JournalAction.APPROVE or step.result is None:
        return []
    reasons = step.result.reasons
    return [(" ".join(found), reasons.get(code, "")) for code, found in departure_messages(step.result).items()]
