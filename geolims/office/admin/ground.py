from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import admin, messages
from django.db.models import Max, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from geolims.boreholes.forms import along_their_line, place_field
from geolims.lab.language import localised
from geolims.samples.models import GeologicalUnit, Layer, Location, Sample, WaterLevel
from geolims.samples.services import check_layers

from ..forms.layers import LayerForm
from .base import OfficeAdmin, OfficeInline, admin_url, count_of, link
from .filters import ProjectFilter
from .printed import PrintedAdmin
from .twins import WithTwins


class ProjectPartAdmin(PrintedAdmin):
    """The admin of a record that belongs to one project for good, as its samples and layers do."""

    list_filter = [("project", ProjectFilter)]
    list_select_related = ["project"]
    search_fields = ["search_text", "project__search_text"]
    autocomplete_fields = ["project"]
    fixed_once_saved = ["project"]

    class Media:
        js = ["admin/js/jquery.init.js", "geolims/project-scope.js"]

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        project = request.GET.get("within_project", "")  # project-scope.js adds it to an autocomplete's requests
        if project.isdecimal():
            queryset = queryset.filter(project=project)
        return super().get_search_results(request, queryset, search_term)

    @admin.display(description=_("project"), ordering="project__code")
    def project_code(self, record: Location | GeologicalUnit) -> str:
        return record.project.code


@admin.register(GeologicalUnit)
class GeologicalUnitAdmin(ProjectPartAdmin):
    list_display = ["code", "name", "stratigraphic_index", "project_code", "sample_count"]
    list_display_links = ["code", "name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).annotate(sample_count=count_of(Sample.objects.all(), "unit"))

    @admin.display(description=_("samples"))
    def sample_count(self, unit: Any) -> str:
        return link(admin_url("samples_sample_changelist", unit=unit.pk), unit.sample_count)


class LayerFormSet(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        if any(self.errors) or self.instance.project_id is None:
            return
        kept = [form for form in self.forms if not form.cleaned_data.get("DELETE")]
        layers = [form.instance for form in kept if form.instance.pk or form.has_changed()]
        for layer in layers:
            layer.location = self.instance
        check_layers(layers)


class LayerInline(OfficeInline):
    model = Layer
    form = LayerForm
    formset = LayerFormSet
    fields = [
        "top_m",
        "base_m",
        *LayerForm.declared_fields,
        "lithology",
        "stratigraphic_index",
        "unit",
        "water_bearing",
        "description",
    ]
    autocomplete_fields = ["unit"]
    formfield_overrides = OfficeAdmin.formfield_overrides

    class Media:
        css = {"all": ["ground/layers.css"]}

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        editable = self.has_change_permission(request, obj) or self.has_add_permission(request, obj)
        return [name for name in self.fields if editable or name not in LayerForm.declared_fields]

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 0 if obj else 3

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name == "unit":
            field.widget = field.widget.widget  # the row has no room for the buttons around it
        return field


class WaterLevelInline(OfficeInline):
    model = WaterLevel
    extra = 0


@admin.register(Location)
class LocationAdmin(WithTwins, ProjectPartAdmin):
    list_display = ["title", "project_code", "collar", "depth", "drilled_on", "sample_count", "column"]
    actions = ["draw_section"]
    list_filter = [("project", ProjectFilter), "kind"]
    fields = ["project", ("kind", "name"), ("collar_elevation_m", "drilled_on"), ("northing_m", "easting_m"), "notes"]
    inlines = [LayerInline, WaterLevelInline]
    ordering = ["-project_id", "name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        samples = count_of(Sample.objects.all(), "location")
        return super().get_queryset(request).annotate(sample_count=samples, depth=Max("layers__base_m"))

    @admin.action(description=_("Draw a section through the chosen boreholes"), permissions=["view"])
    def draw_section(self, request: HttpRequest, queryset: QuerySet) -> HttpResponse | None:
        locations = along_their_line(list(queryset))
        if len(locations) < 2 or len({location.project_id for location in locations}) > 1:
            self.message_user(request, _("Choose two or more boreholes of one project."), messages.ERROR)
            return None
        places = {place_field(location): place for place, location in enumerate(locations, 1)}
        return redirect(f"{reverse('ground:section', args=[locations[0].project_id])}?{urlencode(places)}")

    @admin.display(description=_("Geological column"))
    def column(self, location: Any) -> str:
        return link(reverse("ground:column", args=[location.pk]), _("Open")) if location.depth else ""

    @admin.display(description=_("borehole or pit"), ordering="name")
    def title(self, location: Location) -> str:
        return str(location)

    @admin.display(description=_("collar elevation, m"), ordering="collar_elevation_m")
    def collar(self, location: Location) -> str:
        return localised(location.collar_elevation_m)

    @admin.display(description=_("depth, m"), ordering="depth")
    def depth(self, location: Any) -> str:
        return localised(location.depth)

    @admin.display(description=_("samples"))
    def sample_count(self, location: Any) -> str:
        return link(admin_url("samples_sample_changelist", location=location.pk), location.sample_count)
