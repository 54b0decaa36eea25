"""Samples, with what is typed in for them and all that is known of them."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Prefetch
from django.utils import timezone
from django_filters import CharFilter, ChoiceFilter, DateFilter, FilterSet
from rest_framework import serializers

from geolims.journals.models import Journal
from geolims.journals.review.services import act_on_sample
from geolims.journals.review.states import SAMPLE_TRANSITIONS
from geolims.journals.services import type_in_properties
from geolims.journals.state import SampleState, classifier_of, classify
from geolims.lab.language import current_language
from geolims.registry.plugins import registry
from geolims.samples.models import Sample, SampleProperty
from geolims.samples.properties import reported
from geolims.samples.services import check_sample, register_samples
from geolims.sdk import Result
from geolims.sdk.results import Value

from ..errors import placed
from ..fields import Cells
from ..listing import IdFilter, MomentFilter, NumberFilter, SearchFilter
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

    class Meta:
        model = Sample
        fields = [
            *("id", "revision", "lab_number", "status", "project", "project_code", "reference"),
            *("location", "location_name", "depth_m", "depth_base_m", "unit", "kind"),
            *("sampled_on", "received_on", "description", "registered_at", "properties", "values", "classification"),
        ]

    def to_representation(self, instance: Any) -> Any:
        known = self._knowledge(instance)
        instance.typed = _plain(each for each in instance.properties.all() if each.origin == TYPED)
        instance.in_use, instance.classification = _plain(known.properties.values()), None
        if (method := known.classifier) and known.classification != Result():
            found = calculation(method.id, registry().plugin_of(method.id).version, known.classification)
            derived = found["tables"] | {key: value for key, value in found["values"].items() if value is not None}
            instance.in_use |= {key: derived[key] for key in known.derived}
            instance.classification = found
        return super().to_representation(instance)

    def _knowledge(self, sample: Any) -> SampleState:
        """As `sample_state`, from what is prefetched."""
        classifiers, chosen = self.context.setdefault("classifiers", {}), sample.project.classification
        if chosen not in classifiers:
            classifiers[chosen] = classifier_of(sample.project)
        method = classifiers[chosen]
        own = [each for each in sample.live_journals if method and each.method_id == method.id]
        journal = max(own, key=lambda each: (each.status == Journal.Status.APPROVED, each.pk), default=None)
        return classify(sample.properties.all(), method, journal.header if journal else {})


def _plain(properties: Iterable[SampleProperty]) -> dict[str, Any]:
    gathered = Result()
    for each in properties:
        if isinstance(item := reported(each), Value):
            gathered.values[each.key] = item
        else:
            gathered.tables[each.key] = item
    summary = gathered.summary(current_language())
    return summary["values"] | summary["tables"]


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


@with_actions(SAMPLE_TRANSITIONS, "samples.view_sample")
class Samples(Editable):
    """A new sample gets the year's next lab number."""

    queryset = Sample.objects.select_related("project", "location").prefetch_related(
        "properties", Prefetch("journals", Journal.objects.exclude(status__in=Journal.VOID), "live_journals")
    )
    serializer_class = SampleSerializer
    filterset_class = SampleFilters

    def store(self, record: Sample, changes: dict[str, Any]) -> None:
        typed, is_new = changes.pop("typed", {}), record.pk is None
        apply_changes(record, changes)
        if is_new:
            register_samples([record], now=timezone.now())
        else:
            check_sample(record)
            record.save()
            typed = dict(record.properties.filter(origin=TYPED).values_list("key", "value")) | typed
        if typed or not is_new:
            with placed("properties.{}".format):
                type_in_properties(record, typed, **self.by_whom())

    def act(self, sample: Sample, name: str, sent: dict[str, Any]) -> Sample:
        return act_on_sample(sample, name, **sent, **self.by_whom())
