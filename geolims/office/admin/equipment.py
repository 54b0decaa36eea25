from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from geolims.equipment.models import Apparatus, Calibration, CalibrationPoint, kind_choices
from geolims.equipment.services import check_points, replace_points
from geolims.journals.equipment_links import link_other_spellings, unlink_item
from geolims.journals.recalculation import recalculate_for_apparatus
from geolims.journals.tares import TARES, VESSELS
from geolims.journals.tray.tares import enter_vessels, keep_tares, recalculate_for_tares
from geolims.lab.language import localised
from geolims.lab.pages import render_page
from geolims.lab.users import user_of

from ..forms.fields import PastedTableField
from ..forms.vessels import VesselListForm, mistake_field
from ..selectors import calibration_due, with_validity
from .base import OfficeInline, RevisedAdmin, admin_url, count_of, link
from .filters import ConditionFilter
from .label_actions import print_labels

POINT_COLUMNS = ("pressure_kpa", "deformation_mm")


class RegisterAdmin(RevisedAdmin):
    """An admin of the equipment register, which recalculates the open journals after each change."""

    actions: Any = None

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        self._recalculate_journals(request, form.instance)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        super().delete_model(request, obj)
        self._recalculate_journals(request, obj)

    def _recalculate_journals(self, request: HttpRequest, record: Apparatus | Calibration) -> None:
        _recalculate(request, [record.apparatus if isinstance(record, Calibration) else record])


def _recalculate(request: HttpRequest, items: list[Apparatus]) -> None:
    now = timezone.now()
    count = recalculate_for_tares(items, now=now)
    count += sum(recalculate_for_apparatus(item, now=now) for item in items)
    count += link_other_spellings(items, now=now)
    if count:
        messages.info(request, _("Open journals recalculated: %(count)s.") % {"count": count})


def _report_kept_tares(request: HttpRequest, count: int) -> None:
    if count:
        messages.info(request, _("Open journals that keep the earlier mass and volume: %(count)s.") % {"count": count})


class ValidityFilter(ConditionFilter):
    title = _("calibration")
    parameter_name = "calibration"

    def conditions(self) -> dict[str, tuple[Any, Any]]:
        return {
            "due": (_("Expired or running out"), calibration_due(timezone.localdate())),
            "none": (_("Never calibrated"), Q(valid_until=None)),
        }


class CalibrationInline(OfficeInline):
    """A read-only list of an item's calibrations: each has a page, and a revision, of its own."""

    model = Calibration
    fields = ["day", "last_day", "certificate"]
    readonly_fields = ["day", "last_day"]
    can_delete = False
    max_num = 0

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    @admin.display(description=_("calibrated on"))
    def day(self, calibration: Calibration) -> str:
        if calibration.pk is None:
            return ""
        return link(
            reverse("admin:equipment_calibration_change", args=[calibration.pk]), localised(calibration.calibrated_on)
        )

    @admin.display(description=_("valid until"))
    def last_day(self, calibration: Calibration) -> str:
        return localised(calibration.valid_until)


class ApparatusForm(forms.ModelForm):
    was_mistake = mistake_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field, kind = self.fields.get("kind"), self.instance.kind
        if isinstance(field, forms.ChoiceField) and not field.valid_value(kind):  # its plugin is gone
            field.choices = [*kind_choices(), (kind, kind)]


@admin.register(Apparatus)
class ApparatusAdmin(RegisterAdmin):
    form = ApparatusForm
    actions = [print_labels]
    list_display = ["number", "kind", "model", "serial_number", "mass", "volume", "validity", "in_service"]
    list_filter = ["kind", ValidityFilter, "in_service"]
    search_fields = ["search_text"]
    ordering = ["kind", "number"]
    fieldsets = [
        (None, {"fields": [("kind", "number"), "model", "serial_number", "in_service", "notes"]}),
        (
            _("What journals fill in from it"),
            {"fields": [("height_mm", "diameter_mm"), ("mass_g", "volume_cm3"), "lever_ratio"]},
        ),
    ]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        may_be_reweighed = obj and obj.kind in VESSELS and self.has_change_permission(request, obj)
        return [*self.fieldsets, (None, {"fields": ["was_mistake"]})] if may_be_reweighed else self.fieldsets

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        """Return the actions without deleting in bulk, which would not recalculate the open journals."""
        return {name: action for name, action in super().get_actions(request).items() if name != "delete_selected"}

    def get_urls(self) -> list[URLPattern]:
        paste = self.admin_site.admin_view(self.paste_view)
        return [path("paste/<slug:kind>/", paste, name="equipment_apparatus_paste"), *super().get_urls()]

    def paste_view(self, request: HttpRequest, kind: str) -> HttpResponse:
        if not (self.has_add_permission(request) and self.has_change_permission(request)):
            raise PermissionDenied
        if kind not in VESSELS:
            raise Http404
        form = VesselListForm(request.POST or None, kind)
        if form.is_valid():
            self._enter(request, kind, **form.cleaned_data)
            return redirect(admin_url("equipment_apparatus_changelist", kind__exact=kind))
        vessels = [(code, label) for code, label in kind_choices() if code in VESSELS]
        context = {"title": _("Paste a list"), "form": form, "kind": kind, "kinds": vessels}
        return render_page(request, "admin/equipment/apparatus/paste.html", context)

    @transaction.atomic
    def _enter(self, request: HttpRequest, kind: str, items: list[dict[str, Any]], was_mistake: bool) -> None:
        now = timezone.now()
        added, changed, kept = enter_vessels(kind, items, was_mistake=was_mistake, author=user_of(request), now=now)
        for item in added:
            self.log_addition(request, item, [{"added": {}}])
        for item in changed:
            self.log_change(request, item, str(_("Paste a list")))
        counts = {"added": len(added), "changed": len(changed)}
        messages.success(request, _("Added: %(added)s. Updated: %(changed)s.") % counts)
        _report_kept_tares(request, kept)
        _recalculate(request, added + changed)

    def save_model(self, request: HttpRequest, obj: Apparatus, form: Any, change: bool) -> None:
        if change and {"kind", "number", *TARES} & set(form.changed_data) and not form.cleaned_data["was_mistake"]:
            _report_kept_tares(
                request, keep_tares([Apparatus.objects.get(pk=obj.pk)], author=user_of(request), now=timezone.now())
            )
        super().save_model(request, obj, form, change)
        if change and "number" in form.changed_data and form.cleaned_data["was_mistake"]:
            unlink_item(obj, now=timezone.now())

    def delete_model(self, request: HttpRequest, obj: Apparatus) -> None:
        _report_kept_tares(request, keep_tares([obj], author=user_of(request), now=timezone.now()))
        super().delete_model(request, obj)

    @admin.display(description=_("mass, g"), ordering="mass_g")
    def mass(self, apparatus: Apparatus) -> str | None:
        return localised(apparatus.mass_g) if apparatus.mass_g else None

    @admin.display(description=_("volume, cm³"), ordering="volume_cm3")
    def volume(self, apparatus: Apparatus) -> str | None:
        return localised(apparatus.volume_cm3) if apparatus.volume_cm3 else None

    def get_inlines(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [CalibrationInline] if obj else []

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return with_validity(super().get_queryset(request))

    @admin.display(description=_("calibration valid until"), ordering="valid_until")
    def validity(self, apparatus: Apparatus) -> str:
        return render_to_string("geolims/validity.html", {"apparatus": apparatus, "today": timezone.localdate()})


class CalibrationForm(forms.ModelForm):
    table = forms.Field(label=_("Calibration table"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        columns = forms.fields_for_model(CalibrationPoint, POINT_COLUMNS)
        self.fields["table"] = PastedTableField(columns, label=self.fields["table"].label)
        self.fields["table"].widget.attrs["rows"] = 20
        if self.instance.pk:
            self.initial["table"] = list(self.instance.points.values(*POINT_COLUMNS))

    def clean_table(self) -> list[dict[str, Any]]:
        points = [point for point in self.cleaned_data["table"] if any(point.values())]  # (0, 0) is always implied
        for point in points:
            try:
                CalibrationPoint(**point).validate_constraints(exclude=["calibration"])
            except forms.ValidationError as error:
                cells = "; ".join(map(localised, point.values()))
                raise forms.ValidationError(f"{cells}: {error.messages[0]}") from None
        check_points(points)
        return points


@admin.register(Calibration)
class CalibrationAdmin(RegisterAdmin):
    form = CalibrationForm
    list_display = ["apparatus", "calibrated_on", "valid_until", "certificate", "point_count"]
    list_filter = ["apparatus__kind"]
    list_select_related = ["apparatus"]
    search_fields = ["apparatus__search_text"]
    autocomplete_fields = ["apparatus"]
    fixed_once_saved = ["apparatus"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        table = "table" if obj is None or self.has_change_permission(request, obj) else "shown_table"
        return ["apparatus", ("calibrated_on", "valid_until"), "certificate", table]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return (
            super().get_queryset(request).annotate(point_count=count_of(CalibrationPoint.objects.all(), "calibration"))
        )

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["shown_table"]

    def save_model(self, request: HttpRequest, obj: Calibration, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        replace_points(obj, form.cleaned_data["table"])

    @admin.display(description=_("calibration table"))
    def shown_table(self, calibration: Calibration) -> str:
        line = _("%(pressure)s kPa: %(deformation)s mm")
        points = calibration.points.values_list(*POINT_COLUMNS)
        return "\n".join(
            line % {"pressure": localised(pressure), "deformation": localised(deformation)}
            for pressure, deformation in points
        )

    @admin.display(description=_("points"))
    def point_count(self, calibration: Any) -> int:
        return calibration.point_count
