"""Samples, with what is typed in for them and all that is known of them."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Prefetch
from django.utils import timezone
from django.utils.translation import gettext as _
from django_filters import CharFilter, ChoiceFilter, DateFilter, FilterSet
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.journals.flow import choose_property
from geolims.journals.models import Journal
from geolims.journals.review.services import act_on_sample
from geolims.journals.review.states import SAMPLE_TRANSITIONS
from geolims.journals.services import type_in_properties
from geolims.journals.state import classifier_of, state_from
from geolims.lab.language import current_language
from geolims.lab.users import user_of
from geolims.registry.plugins import registry
from geolims.reports.issued.guard import LONGEST_EDIT_REASON, guarding_protocols
from geolims.samples.models import Project, Sample, SampleProperty
from geolims.samples.properties import reported, typed_values
from geolims.samples.services import check_sample, register_samples
from geolims.sdk import Method, Result
from geolims.sdk.catalogue import conditions_key
from geolims.sdk.results import Table, Value

from ..errors import refusals_as_field_errors
from ..fields import Cells, Strict
from ..listing import IdFilter, MomentFilter, NumberFilter, SearchFilter
from ..openapi import described
from ..repeats import once_a_key
from .editable import Editable, Revised, apply_changes
from .results import CalculationSerializer, calculation
from .workflow import with_actions

TYPED = SampleProperty.Origin.TYPED


class SampleSerializer(Revised):
    project_code = serializers.CharField(source="project.code", read_only=True)
    location_name = serializers.CharField(source="location.name", read_only=True, allow_null=True)
    properties = Cells(
        source="typed", required=False, help_text="Typed in. A change sets the keys that it names; null removes one."
    )
    values = Cells(source="in_use", read_only=True, help_text="In use: measured, typed in, imported or derived.")
    classification = CalculationSerializer(read_only=True, allow_null=True)
    contested = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="Keys that methods give differently. See `choose/`."
    )

    class Meta:
        model = Sample
        fields = [
            *("id", "revision", "reason", "lab_number", "status", "project", "project_code", "reference"),
            *("location", "location_name", "depth_m", "depth_base_m", "unit", "kind"),
            *("sampled_on", "received_on", "description", "registered_at", "properties", "values", "classification"),
            "contested",
        ]

    def to_representation(self, instance: Any) -> Any:
        stored = instance.properties.all()
        state = state_from(stored, instance.live_journals, self._classifier_of(instance.project))
        typed = {each.key: reported(each) for each in stored if each.origin == TYPED}
        instance.typed = typed_values(stored) | _as_json(typed)
        instance.in_use = _as_json({key: item.reported for key, item in state.in_use.items()})
        instance.contested, instance.classification = state.contested, None
        if (method := state.classifier) and state.classification != Result():
            version = registry().plugin_of(method.id).version
            instance.classification = calculation(method.id, version, state.classification)
        return super().to_representation(instance)

    def _classifier_of(self, project: Project) -> Method | None:
        """Look the project's standard up once a request, and not once a sample."""
        classifiers = self.context.setdefault("classifiers", {})
        if project.classification not in classifiers:
            classifiers[project.classification] = classifier_of(project)
        return classifiers[project.classification]


def _as_json(items: Mapping[str, Value | Table]) -> dict[str, Any]:
    gathered = Result(
        values={key: item for key, item in items.items() if isinstance(item, Value)},
        tables={key: item for key, item in items.items() if isinstance(item, Table)},
    )
    summary = gathered.summary(current_language())
    return summary["values"] | summary["tables"]


def _with_changes(typed: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Apply a request's changes to the typed-in values. Removing a value removes its conditions."""
    removed = {conditions_key(key) for key, value in changes.items() if value is None}
    return {key: value for key, value in typed.items() if key not in removed} | dict(changes)


class ChoiceSerializer(Strict):
    key = serializers.CharField(max_length=60)
    journal = serializers.IntegerField(help_text="The journal whose value is to be used.")
    reason = serializers.CharField(
        required=False, max_length=LONGEST_EDIT_REASON, help_text="Needed to change what a valid protocol prints."
    )


class SampleFilters(FilterSet):
    project = IdFilter()
    project_code = CharFilter("project__code")
    location = IdFilter()
    unit = IdFilter()
    lab_number = CharFilter()
    reference = CharFilter()
    status = ChoiceFilter(choices=Sample.Status.choices)
    kind = ChoiceFilter(choices=Sample.Kind.choices)
    depth_from_m = NumberFilter("depth_m", "gte")
    depth_to_m = NumberFilter("depth_m", "lte")
    received_on = DateFilter()
    registered_from = MomentFilter("registered_at", "gte")
    registered_before = MomentFilter("registered_at", "lt")
    search = SearchFilter("search_text")


@once_a_key("create", "bulk")
@with_actions(SAMPLE_TRANSITIONS, "samples.view_sample")
class Samples(Editable):
    """A new sample gets the year's next lab number."""

    queryset = Sample.objects.select_related("project", "location").prefetch_related(
        "properties", Prefetch("journals", Journal.objects.exclude(status__in=Journal.VOID), "live_journals")
    )
    serializer_class = SampleSerializer
    filterset_class = SampleFilters
    permissions = {"choose": "samples.change_sample"}

    @described(request=ChoiceSerializer)
    @action(detail=True, methods=["post"])
    def choose(self, request: Request, pk: int) -> Response:
        """Use a journal's value of a property, and of all else that the same rival journal measured."""
        sample, sent = self.get_object(), self.sent(ChoiceSerializer)
        values = (each for each in sample.properties.all() if each.key == sent["key"])
        value = next((each for each in values if each.journal_id == sent["journal"]), None)
        if value is None:
            raise serializers.ValidationError({"journal": _("This journal gives the sample no such value.")})
        with guarding_protocols(author=user_of(request), reason=sent.get("reason", "")):
            choose_property(sample, value.pk, **self.author_and_time())
        return Response(self.serialized(sample.pk))

    def store(self, record: Sample, changes: dict[str, Any]) -> None:
        typed, is_new = changes.pop("typed", {}), record.pk is None
        apply_changes(record, changes)
        record.clean()
        if is_new:
            register_samples([record], now=timezone.now())
        else:
            check_sample(record)
            record.save()
            typed = _with_changes(typed_values(record.properties.filter(origin=TYPED)), typed)
        if typed or not is_new:
            with refusals_as_field_errors("properties.{}".format):
                type_in_properties(record, typed, **self.author_and_time())

    def act(self, sample: Sample, name: str, sent: dict[str, Any]) -> Sample:
        return act_on_sample(sample, name, **sent, **self.author_and_time())
