"""Clients, projects, and a project's boreholes and geological units."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django_filters import CharFilter, ChoiceFilter, FilterSet
from rest_framework import serializers

from geolims.journals.recalculation import refresh_project
from geolims.registry.services import classification_choices
from geolims.samples.models import Client, GeologicalUnit, Location, Project

from ..listing import FlagFilter, IdFilter, SearchFilter
from .editable import Editable, Revised


class ClientSerializer(Revised):
    class Meta:
        model = Client
        fields = ["id", "revision", "reason", "name", "address", "contacts", "email"]


class ClientFilters(FilterSet):
    search = SearchFilter("search_text")


class Clients(Editable):
    """Those who order tests."""

    queryset = Client.objects.all()
    serializer_class = ClientSerializer
    filterset_class = ClientFilters


class ProjectSerializer(Revised):
    class Meta:
        model = Project
        fields = [
            *("id", "revision", "reason", "code", "name", "client", "address", "structure"),
            *("classification", "bedding", "is_closed", "notes"),
        ]

    def validate_classification(self, chosen: str) -> str:
        offered = classification_choices(getattr(self.instance, "classification", ""))
        if chosen and chosen not in offered:
            raise serializers.ValidationError(_("Choose one of: %(options)s.") % {"options": ", ".join(offered)})
        return chosen


class ProjectFilters(FilterSet):
    code = CharFilter()
    client = IdFilter()
    is_closed = FlagFilter()
    search = SearchFilter("search_text", "client__search_text")


class Projects(Editable):
    """A site under investigation. Changing its `classification` names its samples anew."""

    queryset = Project.objects.all()
    serializer_class = ProjectSerializer
    filterset_class = ProjectFilters

    def store(self, record: Project, changes: dict[str, Any]) -> None:
        before = record.classification
        super().store(record, changes)
        if record.classification != before:
            refresh_project(record, now=timezone.now())


class LocationSerializer(Revised):
    class Meta:
        model = Location
        fields = [
            *("id", "revision", "reason", "project", "kind", "name"),
            *("collar_elevation_m", "northing_m", "easting_m", "drilled_on", "notes"),
        ]


class InProjectFilters(FilterSet):
    project = IdFilter()
    project_code = CharFilter("project__code")
    search = SearchFilter("search_text")


class LocationFilters(InProjectFilters):
    name = CharFilter()
    kind = ChoiceFilter(choices=Location.Kind.choices)


class Locations(Editable):
    """Boreholes, pits and outcrops."""

    queryset = Location.objects.all()
    serializer_class = LocationSerializer
    filterset_class = LocationFilters
    fixed_once_saved = ("project",)


class UnitSerializer(Revised):
    class Meta:
        model = GeologicalUnit
        fields = ["id", "revision", "reason", "project", "code", "name", "stratigraphic_index"]


class Units(Editable):
    """Engineering-geological units (ИГЭ)."""

    queryset = GeologicalUnit.objects.all()
    serializer_class = UnitSerializer
    filterset_class = InProjectFilters
    fixed_once_saved = ("project",)
