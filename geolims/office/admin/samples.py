from typing import Any

from django.contrib import admin
from django.contrib.admin.views.main import ChangeList
from django.db.models import Prefetch, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from geolims.journals.models import Journal
from geolims.journals.review.states import ORDER_TESTS
from geolims.journals.services import type_in_properties
from geolims.lab.language import localised
from geolims.lab.users import user_of
from geolims.samples.models import Sample
from geolims.samples.properties import typed_values
from geolims.samples.services import register_samples
from geolims.sdk import PropertyGroup

from ..forms.samples import SampleForm, property_fields, property_lines
from ..selectors import UNTESTED, listed
from . import sample_actions
from .base import admin_url
from .filters import ClosedProjectFilter, ConditionFilter, ProjectFilter
from .label_actions import print_labels
from .paging import OfficeList
from .printed import PrintedAdmin, guarded_edit
from .repeats import AddedOnce

CARRIED_OVER = ("project", "location", "kind", "sampled_on", "received_on")
RECORD_FIELDS = [
    "project",
    "location",
    "reference",
    ("depth_m", "depth_base_m"),
    "kind",
    ("sampled_on", "received_on"),
    "unit",
    "description",
]


class TestedFilter(ConditionFilter):
    title = _("tests")
    parameter_name = "tested"

    def conditions(self) -> dict[str, tuple[Any, Any]]:
        return {
            "no": (_("No journal yet"), UNTESTED & ~Q(status__in=Sample.SET_ASIDE)),
            "yes": (_("With a journal"), ~UNTESTED),
        }


class SampleList(OfficeList):
    def url_for_result(self, result: Any) -> str:
        return reverse("passport:detail", args=[result.pk])


@admin.register(Sample)
class SampleAdmin(AddedOnce, PrintedAdmin):
    list_display = [
        "lab_number",
        "state",
        "reference",
        "project_code",
        "place",
        "depth",
        "unit_code",
        "soil",
        "journal_links",
    ]
    list_filter = [
        ("project", ProjectFilter),
        "status",
        TestedFilter,
        ("project__is_closed", ClosedProjectFilter),
        "kind",
        "received_on",
    ]
    list_select_related = ["project", "location", "unit"]
    search_fields = ["search_text", "project__search_text", "location__search_text"]
    lab_number_field = "lab_number"
    search_help_text = _("By lab number, client’s reference, description, project or borehole.")
    autocomplete_fields = ["project", "location", "unit"]
    actions = [
        sample_actions.order_tests,
        sample_actions.receive,
        sample_actions.start_journals,
        sample_actions.set_date_of_receipt,
        sample_actions.assign_unit,
        sample_actions.weigh_on_tray,
        print_labels,
        sample_actions.reject,
        sample_actions.dispose,
    ]

    class Media:
        js = ["admin/js/jquery.init.js", "geolims/project-scope.js"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).prefetch_related(Prefetch("journals", listed(Journal.objects.all())))

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return SampleList

    def has_start_journal_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("journals.add_journal")

    def has_order_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm(ORDER_TESTS)

    def has_reject_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("samples.reject_sample")

    def has_dispose_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("samples.dispose_sample")

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        record = (None, {"fields": RECORD_FIELDS})
        if obj and not self.has_change_permission(request, obj):
            return [record]
        description = _("For values known without a journal. A journal’s result is used in place of a typed value.")
        physical = {
            "fields": property_lines(PropertyGroup.PHYSICAL),
            "description": description,
            "classes": ["typed-properties"],
        }
        lines = property_lines(PropertyGroup.MECHANICAL)
        is_used = obj and typed_values(obj.properties.all()).keys() & {line[0] for line in lines}
        mechanical = {"fields": lines, "classes": ["typed-properties", *([] if is_used else ["collapse"])]}
        return [record, (_("Typed-in properties"), physical), (localised(PropertyGroup.MECHANICAL), mechanical)]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        kwargs["form"] = type("SampleForm", (SampleForm,), dict(property_fields()))
        return super().get_form(request, obj, change, **kwargs)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        initial: dict[str, Any] = {"received_on": timezone.localdate(), **super().get_changeform_initial_data(request)}
        like = request.GET.get("like", "")
        if like.isdecimal():
            initial |= Sample.objects.filter(pk=like).values(*CARRIED_OVER).first() or {}
        return initial

    def save_model(self, request: HttpRequest, obj: Sample, form: Any, change: bool) -> None:
        now = timezone.now()
        with guarded_edit(request):
            if change:
                super().save_model(request, obj, form, change)
            else:
                register_samples([obj], now=now)
            type_in_properties(obj, form.typed_properties(), author=user_of(request), now=now)

    def response_add(self, request: HttpRequest, obj: Sample, post_url_continue: str | None = None) -> HttpResponse:
        response = super().response_add(request, obj, post_url_continue)
        return self._after_saving(request, obj) or response

    def response_change(self, request: HttpRequest, obj: Sample) -> HttpResponse:
        response = super().response_change(request, obj)
        return self._after_saving(request, obj) or response

    def _after_saving(self, request: HttpRequest, sample: Sample) -> HttpResponse | None:
        if "_addanother" in request.POST:
            return redirect(admin_url("samples_sample_add", like=sample.pk))
        if "_continue" in request.POST or "_popup" in request.POST:
            return None
        return redirect("passport:detail", sample.pk)

    @admin.display(description=_("status"), ordering="status")
    def state(self, sample: Sample) -> str:
        return render_to_string("geolims/sample_status.html", {"sample": sample})

    @admin.display(description=_("project"), ordering="project__code")
    def project_code(self, sample: Sample) -> str:
        return sample.project.code

    @admin.display(description=_("borehole or pit"), ordering="location__name")
    def place(self, sample: Sample) -> str:
        return localised(sample.location)

    @admin.display(description=_("depth, m"), ordering="depth_m")
    def depth(self, sample: Sample) -> str:
        base = "" if sample.depth_base_m is None else f"–{localised(sample.depth_base_m)}"
        return localised(sample.depth_m) + base

    @admin.display(description=_("geological unit"), ordering="unit__code")
    def unit_code(self, sample: Sample) -> str | None:
        return sample.unit.code if sample.unit else None

    @admin.display(description=_("soil"))
    def soil(self, sample: Sample) -> str:
        passport = reverse("passport:detail", args=[sample.pk])
        return sample.soil_name or format_html('<a class="quiet-text" href="{}">{}</a>', passport, _("not named: why?"))

    @admin.display(description=_("journals"))
    def journal_links(self, sample: Sample) -> str:
        links = (
            (
                reverse("journals:detail", args=[each.pk]),
                localised(each.result.method.standard) if each.result else each,
            )
            for each in sample.journals.all()
        )
        return format_html_join(" ", '<a class="badge" href="{0}" title="{1}">{1}</a>', links)
