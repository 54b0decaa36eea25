"""The admin's lists of journals, readings and results.

A journal is kept on its own page, and readings and results are never edited.
"""

from decimal import Decimal
from typing import Any

from django.contrib import admin, messages
from django.contrib.auth import get_user_model
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from geolims.history.recording import person_name
from geolims.journals.models import Journal, Reading, Result
from geolims.journals.review.forms import AssignmentForm
from geolims.journals.review.services import assign_journal
from geolims.journals.review.states import ORDER_TESTS
from geolims.journals.services import recalculate_journal
from geolims.lab.forms import with_unit
from geolims.lab.language import current_language, localised
from geolims.lab.users import user_of
from geolims.registry.models import MethodVersion
from geolims.registry.plugins import registry
from geolims.sdk.forms import FieldSpec

from ..selectors import WITH_DEPARTURES, WITH_ERRORS, awaiting_issue, listed
from .base import ReadOnlyAdmin, link
from .filters import ClosedProjectFilter, ConditionFilter, ProjectFilter
from .questions import answers_in, ask_then_act


class MethodFilter(ConditionFilter):
    title = _("method")
    parameter_name = "method"

    def conditions(self) -> dict[str, tuple[Any, Any]]:
        names = {method.id: localised(method.standard) for method in registry().methods.values()}
        used = MethodVersion.objects.order_by("method_id").values_list("method_id", flat=True)
        return {each: (names.get(each, each), Q(method_id=each)) for each in dict.fromkeys([*names, *used])}


class FindingsFilter(ConditionFilter):
    title = _("findings")
    parameter_name = "findings"

    def conditions(self) -> dict[str, tuple[Any, Any]]:
        return {
            "any": (_("Errors or departures"), WITH_ERRORS | WITH_DEPARTURES),
            "errors": (_("Errors"), WITH_ERRORS),
            "none": (_("Neither"), ~(WITH_ERRORS | WITH_DEPARTURES)),
        }


class AssigneeFilter(ConditionFilter):
    title = _("assignee")
    parameter_name = "person"

    def conditions(self) -> dict[str, tuple[Any, Any]]:
        people = get_user_model()._default_manager.filter(Exists(Journal.objects.filter(assignee=OuterRef("pk"))))
        named = {str(user.pk): (person_name(user), Q(assignee=user)) for user in sorted(people, key=person_name)}
        return {**named, "nobody": (_("Nobody"), Q(assignee=None))}


class AttentionFilter(ConditionFilter):
    title = _("needs attention")
    parameter_name = "attention"

    def conditions(self) -> dict[str, tuple[Any, Any]]:
        return {
            "overdue": (_("Past the due date"), Q(status__in=Journal.OPEN, due_on__lt=timezone.localdate())),
            "unissued": (_("Approved, not issued"), Q(pk__in=awaiting_issue().values("pk"))),
            "stale": (capfirst(_("inputs changed")), Q(is_stale=True)),
        }


class ReassignmentForm(AssignmentForm):
    blank_assignee = _("Leave as it is")

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["due_on"].help_text = _("Leave it blank to keep each journal’s own.")


@admin.register(Journal)
class JournalAdmin(ReadOnlyAdmin):
    list_display = ["title", "sample_link", "project_code", "place", "state", "assigned_to", "due", "last_entry"]
    list_display_links = None
    list_filter = [
        ("sample__project", ProjectFilter),
        MethodFilter,
        "status",
        AssigneeFilter,
        AttentionFilter,
        FindingsFilter,
        ("sample__project__is_closed", ClosedProjectFilter),
    ]
    search_fields = ["sample__search_text", "sample__project__search_text", "sample__location__search_text"]
    lab_number_field = "sample__lab_number"
    actions = ["reassign", "recalculate"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return listed(super().get_queryset(request))

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if object_id.isdecimal():
            return redirect("journals:detail", int(object_id))
        return super().change_view(request, object_id, *args, **kwargs)

    def has_recalculate_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("journals.change_journal")

    def has_order_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(ORDER_TESTS)

    @admin.action(description=_("Reassign"), permissions=["order"])
    def reassign(self, request: HttpRequest, journals: QuerySet[Journal]) -> HttpResponse | None:
        @transaction.atomic
        def assign(answers: dict[str, Any]) -> str:
            chosen = list(journals.order_by("sample_id", "pk"))
            for journal in chosen:
                assignee, due_on = answers["assignee"] or journal.assignee, answers["due_on"] or journal.due_on
                assign_journal(journal, author=user_of(request), assignee=assignee, due_on=due_on)
            return _("Journals changed: %(count)s.") % {"count": len(chosen)}

        return ask_then_act(self, request, journals, ReassignmentForm(answers_in(request)), assign)

    @admin.action(description=_("Recalculate"), permissions=["recalculate"])
    def recalculate(self, request: HttpRequest, journals: QuerySet[Journal]) -> None:
        calculable = list(journals.filter(status__in=Journal.OPEN, method_id__in=list(registry().methods)))
        for journal in calculable:
            recalculate_journal(journal, now=timezone.now())
        messages.success(request, _("Open journals recalculated: %(count)s.") % {"count": len(calculable)})

    @admin.display(description=_("journal"), ordering="method_id")
    def title(self, journal: Journal) -> str:
        return render_to_string("geolims/journal_link.html", {"journal": journal})

    @admin.display(description=_("sample"), ordering="sample__lab_number")
    def sample_link(self, journal: Journal) -> str:
        return link(reverse("passport:detail", args=[journal.sample_id]), journal.sample)

    @admin.display(description=_("project"), ordering="sample__project__code")
    def project_code(self, journal: Journal) -> str:
        return journal.sample.project.code

    @admin.display(description=_("borehole and depth"))
    def place(self, journal: Journal) -> str:
        return render_to_string("geolims/sample_place.html", {"sample": journal.sample})

    @admin.display(description=_("status"), ordering="status")
    def state(self, journal: Journal) -> str:
        return render_to_string("geolims/journal_state.html", {"journal": journal})

    @admin.display(description=_("assignee"), ordering="assignee")
    def assigned_to(self, journal: Journal) -> str | None:
        return person_name(journal.assignee) if journal.assignee else None

    @admin.display(description=_("due date"), ordering="due_on")
    def due(self, journal: Journal) -> str:
        return render_to_string("geolims/journal_due.html", {"journal": journal})

    @admin.display(description=_("last entry"), ordering="updated_at")
    def last_entry(self, journal: Journal) -> str:
        return localised(timezone.localtime(journal.updated_at))


class JournalPartAdmin(ReadOnlyAdmin):
    search_fields = ["journal__sample__search_text"]
    ordering = ["-pk"]
    lab_number_field = "journal__sample__lab_number"

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        related = super().get_queryset(request).select_related("journal__sample", "journal__result")
        return related.defer("journal__result__output").prefetch_related("journal__result__method")

    @admin.display(description=_("journal"))
    def journal_link(self, record: Reading | Result) -> str:
        return link(reverse("journals:detail", args=[record.journal_id]), record.journal)


@admin.register(Reading)
class ReadingAdmin(JournalPartAdmin):
    list_display = ["observed_at", "journal_link", "cells_text", "author", "reason", "state"]
    fields = ["journal_link", "cells_text", "observed_at", "recorded_at", "author", "supersedes", "reason", "state"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).select_related("author", "superseded_by")

    @admin.display(description=_("values"))
    def cells_text(self, reading: Reading) -> str:
        result = reading.journal.result
        table = result.method.form.get(reading.table) if result else None
        columns = {column.name: column for column in table.columns} if table else {}
        labels = {name: with_unit(column.label, column.unit) for name, column in columns.items()}
        names = [name for name in dict.fromkeys([*columns, *reading.cells]) if name in reading.cells]
        return "; ".join(
            f"{labels.get(name, name)}: {_cell_text(reading.cells[name], columns.get(name))}" for name in names
        )

    @admin.display(description=_("status"))
    def state(self, reading: Reading) -> Any:
        if reading.is_struck_out:
            return _("struck out")
        return _("superseded") if hasattr(reading, "superseded_by") else _("stands")


@admin.register(Result)
class ResultAdmin(JournalPartAdmin):
    list_display = ["calculated_at", "journal_link", "method", "error_count", "warning_count", "is_frozen"]
    list_filter = ["is_frozen"]
    fields = ["journal_link", "method", "calculated_at", "is_frozen", "values_text", "findings_text"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).select_related("method").defer("output", "method__declaration")

    @admin.display(description=_("values"))
    def values_text(self, result: Result) -> str:
        values = [(value.quantity, value.value) for value in result.calculated.values.values()]
        language = current_language()
        return "\n".join(f"{with_unit(each.label, each.unit)}: {each.show(value, language)}" for each, value in values)

    @admin.display(description=_("findings"))
    def findings_text(self, result: Result) -> str:
        return "\n".join(f"{localised(each.level)}: {localised(each.message)}" for each in result.calculated.findings)


def _cell_text(value: Any, spec: FieldSpec | None) -> str:
    if spec and spec.kind == "number":
        return localised(Decimal(value))
    return localised(spec.choices.get(value, value) if spec else value)
