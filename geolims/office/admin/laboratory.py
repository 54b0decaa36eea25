from base64 import b64encode
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from geolims.journals.bench.services import replan_running_tests
from geolims.lab.calendar import working_calendar
from geolims.lab.models import Laboratory
from geolims.reports.numbers import protocol_series
from geolims.samples.services import sample_series

from ..forms.numbering import NumberingForm
from ..logo import logo_png
from .base import RevisedAdmin

_ABOUT_FORMATS = _(
    "{N} is the serial number, and {NNN} pads it with zeros to three digits. {YY} and {YYYY} are the year. "
    "A format with the year starts from 1 each year; one without it never does. A new format starts from 1."
)


class WeekdaysField(forms.MultipleChoiceField):
    """Tick boxes for a string of day numbers."""

    widget = forms.CheckboxSelectMultiple

    def prepare_value(self, value: Any) -> list[str]:
        return list(value or "")

    def clean(self, value: Any) -> str:
        return "".join(sorted(set(super().clean(value))))


class LaboratoryForm(NumberingForm):
    weekdays = WeekdaysField(label=_("Working days"), choices=list(WEEKDAYS.items()))
    new_logo = forms.FileField(
        label=_("New logo"),
        required=False,
        help_text=_("PNG or JPEG. It is printed at the head of each report."),
        widget=forms.FileInput(attrs={"accept": "image/png,image/jpeg,image/webp,image/gif,image/bmp"}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta:
        widgets = {
            "opens_at": forms.TimeInput(format="%H:%M", attrs={"size": 6}),
            "closes_at": forms.TimeInput(format="%H:%M", attrs={"size": 6}),
            "holidays": forms.Textarea(attrs={"rows": 8, "cols": 50}),
            "extra_days": forms.Textarea(attrs={"rows": 3, "cols": 50}),
        }

    def clean_new_logo(self) -> bytes | None:
        upload = self.cleaned_data["new_logo"]
        return logo_png(upload) if upload else None

    def save(self, commit: bool = True) -> Laboratory:
        if self.cleaned_data["new_logo"] or self.cleaned_data["remove_logo"]:
            self.instance.logo = self.cleaned_data["new_logo"] or b""
        return super().save(commit)


@admin.register(Laboratory)
class LaboratoryAdmin(RevisedAdmin):
    form = LaboratoryForm
    readonly_fields = ["current_logo", "working_days", "coming_holidays", "next_numbers"]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        editing = self.has_change_permission(request)
        details = ["name", "name_en", "address", "contacts", "accreditation", "language", "current_logo"]
        week = ["time_zone", "opens_at", "closes_at", "weekdays" if editing else "working_days"]
        formats = ["sample_number_format", "protocol_number_format"]
        starts = ["next_sample_serial", "next_protocol_serial"] if editing else []
        return [
            (None, {"fields": [*details, "new_logo", "remove_logo"] if editing else details}),
            (_("Approval"), {"fields": ["needs_second_person"]}),
            (_("Numbering"), {"fields": [*formats, *starts, "next_numbers"], "description": _ABOUT_FORMATS}),
            (_("Working calendar"), {"fields": [*week, "holidays", "extra_days", "coming_holidays"]}),
            (_("Reminders"), {"fields": ["remind_after_min", "escalate_after_min", "calibration_notice_days"]}),
        ]

    def save_model(self, request: HttpRequest, obj: Laboratory, form: LaboratoryForm, change: bool) -> None:
        super().save_model(request, obj, form, change)
        form.save_next_numbers()
        transaction.on_commit(partial(replan_running_tests, now=timezone.now()))

    @admin.display(description=_("next lab number and protocol number"))
    def next_numbers(self, _edited: Laboratory) -> str:
        saved, now = Laboratory.current(), timezone.now()
        return f"{sample_series(saved, now).next_number()}; {protocol_series(saved, now).next_number()}"

    @admin.display(description=_("working days"))
    def working_days(self, laboratory: Laboratory) -> str:
        return ", ".join(str(WEEKDAYS[int(day)]) for day in laboratory.weekdays)

    @admin.display(description=_("holidays in the coming year"))
    def coming_holidays(self, _edited: Laboratory) -> str:
        """List the coming holidays as they are saved, so that the manager sees how the list was understood."""
        saved = Laboratory.current()
        today = saved.date_of(timezone.now())
        coming = sorted(day for day in working_calendar(saved).holidays if 0 <= (day - today).days <= 365)
        return "; ".join(date_format(day, "D d.m.Y") for day in coming) or "—"

    @admin.display(description=_("logo"))
    def current_logo(self, laboratory: Laboratory) -> str:
        if not laboratory.logo:
            return "—"
        picture = b64encode(laboratory.logo).decode()
        return format_html('<img class="logo-preview" alt="{}" src="data:image/png;base64,{}">', _("logo"), picture)

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Laboratory:
        return Laboratory.current()

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:lab_laboratory_change", 1)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
