"""What can be done to many samples at once. Each action is all or nothing."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from geolims.journals.flow import update_samples
from geolims.journals.review import services as review
from geolims.journals.review.states import SampleAction
from geolims.journals.services import start_missing_journals
from geolims.lab.users import user_of
from geolims.reports.issued.guard import LONGEST_EDIT_REASON, guarding_protocols
from geolims.samples.models import Sample

from ..forms.samples import MethodChoiceForm, OrderForm, ReasonForm, ReceiptForm, UnitChoiceForm
from .questions import answers_in, ask_then_act

MOST_ON_A_TRAY = 200


@admin.action(description=_("Order tests"), permissions=["order"])
def order_tests(model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample]) -> HttpResponse | None:
    def order(answers: dict[str, Any]) -> str:
        wanted = samples.count() * len(set(answers["method_ids"]))
        ordered = len(review.order_tests(samples, author=user_of(request), now=timezone.now(), **answers))
        report = _("Tests ordered: %(count)s.") % {"count": ordered}
        skipped = _("Already ordered or done: %(count)s.") % {"count": wanted - ordered}
        return f"{report} {skipped}" if ordered < wanted else report

    return ask_then_act(model_admin, request, samples, OrderForm(answers_in(request)), order)


@admin.action(description=SampleAction.RECEIVE.label, permissions=["change"])
def receive(model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample]) -> HttpResponse | None:
    return _ask_and_act(model_admin, request, samples, SampleAction.RECEIVE, forms.Form)


@admin.action(description=SampleAction.REJECT.label, permissions=["reject"])
def reject(model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample]) -> HttpResponse | None:
    return _ask_and_act(model_admin, request, samples, SampleAction.REJECT, ReasonForm)


@admin.action(description=SampleAction.DISPOSE.label, permissions=["dispose"])
def dispose(model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample]) -> HttpResponse | None:
    return _ask_and_act(model_admin, request, samples, SampleAction.DISPOSE, ReasonForm)


@admin.action(description=_("Start a journal for each"), permissions=["start_journal"])
def start_journals(
    model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample]
) -> HttpResponse | None:
    def start(answers: dict[str, Any]) -> str:
        chosen = samples.count()
        started = len(start_missing_journals(samples, [answers["method"]], author=user_of(request), now=timezone.now()))
        report = _("Journals started: %(count)s.") % {"count": started}
        skipped = _("Already ordered or done: %(count)s.") % {"count": chosen - started}
        return f"{report} {skipped}" if started < chosen else report

    return ask_then_act(model_admin, request, samples, MethodChoiceForm(answers_in(request)), start)


@admin.action(description=_("Weigh on a tray"), permissions=["start_journal"])
def weigh_on_tray(
    model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample]
) -> HttpResponse | None:
    if samples.count() > MOST_ON_A_TRAY:
        messages.error(request, _("A tray takes at most %(limit)s samples at once.") % {"limit": MOST_ON_A_TRAY})
        return None
    ids = ",".join(str(pk) for pk in samples.values_list("pk", flat=True))
    return redirect(f"{reverse('tray:index')}?samples={ids}")


@admin.action(description=_("Set the date of receipt"), permissions=["change"])
def set_date_of_receipt(
    model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample]
) -> HttpResponse | None:
    form = ReceiptForm(answers_in(request), initial={"received_on": timezone.localdate()})
    return _ask_and_update(model_admin, request, samples, form)


@admin.action(description=_("Assign a geological unit"), permissions=["change"])
def assign_unit(model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample]) -> HttpResponse | None:
    projects = list(samples.order_by().values_list("project", flat=True).distinct())
    if len(projects) != 1:
        messages.error(request, _("A geological unit belongs to one project. Choose samples of one project."))
        return None
    return _ask_and_update(model_admin, request, samples, UnitChoiceForm(answers_in(request), projects[0]))


def _ask_and_act(
    model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample], action: str, form: type[forms.Form]
) -> HttpResponse | None:
    def act(answers: dict[str, Any]) -> str:
        changed = review.act_on_samples(samples, action, author=user_of(request), now=timezone.now(), **answers)
        return _("Samples changed: %(count)s.") % {"count": len(changed)}

    return ask_then_act(model_admin, request, samples, form(answers_in(request)), act)


def _ask_and_update(
    model_admin: admin.ModelAdmin, request: HttpRequest, samples: QuerySet[Sample], form: forms.Form
) -> HttpResponse | None:
    form.fields["change_reason"] = forms.CharField(
        label=_("Reason"),
        help_text=_("Needed if this changes what an issued protocol says."),
        max_length=LONGEST_EDIT_REASON,
        required=False,
    )

    def update(answers: dict[str, Any]) -> str:
        with guarding_protocols(author=user_of(request), reason=answers.pop("change_reason")):
            updated = update_samples(samples, answers, now=timezone.now())
        labels = [capfirst(str(form.fields[name].label)) for name in answers]
        for sample in updated:
            model_admin.log_change(request, sample, [{"changed": {"fields": labels}}])
        return _("Samples changed: %(count)s.") % {"count": len(updated)}

    return ask_then_act(model_admin, request, samples, form, update)
