"""What guided tests expect at the bench."""

from typing import Any

from django_filters import CharFilter, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.journals.bench.services import record_action
from geolims.journals.models import DueAction, Journal
from geolims.lab.language import localised
from geolims.sdk.parsing import clean_cells

from ..base import Resource
from ..fields import Cells, Id, Moment, Record, Strict, Username
from ..listing import FlagFilter, IdFilter, MomentFilter
from ..openapi import described


class AskSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    unit = serializers.CharField()
    needed = serializers.BooleanField()


class DueActionSerializer(Record):
    journal = serializers.IntegerField(source="specimen.test.journal_id")
    sample = serializers.IntegerField(source="specimen.test.journal.sample_id")
    specimen = serializers.CharField(source="specimen.name")
    apparatus = serializers.CharField(source="specimen.apparatus.number", allow_null=True)
    responsible = Username(source="specimen.test.responsible")
    title = serializers.CharField(source="__str__")
    needs_reason = serializers.BooleanField(source="action.needs_reason")
    asks = serializers.SerializerMethodField()

    class Meta:
        model = DueAction
        fields = [
            *("id", "journal", "key", "sample", "specimen", "apparatus", "responsible", "title"),
            *("due_at", "overdue_at", "optional", "needs_reason", "asks"),
        ]

    @extend_schema_field(AskSerializer(many=True))
    def get_asks(self, due: DueAction) -> list[dict[str, Any]]:
        return [
            {
                "name": ask.spec.name,
                "title": localised(ask.spec.label),
                "unit": localised(ask.spec.unit) if ask.spec.unit else "",
                "needed": ask.required,
            }
            for ask in due.action.asks
        ]


class RecordingSerializer(Strict):
    journal = Id(queryset=Journal.objects.all())
    key = serializers.CharField(max_length=100)
    values = Cells(required=False, help_text="By the names of the action's `asks`.")
    observed_at = Moment(required=False)
    reason = serializers.CharField(required=False, allow_blank=True)
    confirmed = serializers.BooleanField(default=False, help_text="Record a value that was refused as `doubtful`.")


class RecordedSerializer(serializers.Serializer):
    recorded = serializers.BooleanField(help_text="False if this very request had been carried out before.")
    next_actions = DueActionSerializer(many=True)


class DueActionFilters(FilterSet):
    journal = IdFilter("specimen__test__journal")
    sample = IdFilter("specimen__test__journal__sample")
    apparatus = CharFilter("specimen__apparatus__number")
    due_before = MomentFilter("due_at", "lt")
    optional = FlagFilter()


class DueActions(mixins.ListModelMixin, Resource):
    """The next actions of running tests. An `optional` one is an alternative, and is never due."""

    queryset = DueAction.objects.select_related(
        "specimen__apparatus", "specimen__test__responsible", "specimen__test__journal"
    )
    serializer_class = DueActionSerializer
    filterset_class = DueActionFilters
    permissions = {"list": "journals.view_journal", "record": "journals.change_journal"}

    @described(request=RecordingSerializer, responses=RecordedSerializer)
    @action(detail=False, methods=["post"])
    def record(self, request: Request) -> Response:
        """Record that an action was done, with its values.

        Repeating the request adds nothing; an action that was done otherwise gets 409.
        """
        sent = self.sent(RecordingSerializer)
        journal, key, values = sent.pop("journal"), sent.pop("key"), sent.pop("values", {})
        actions = self.get_queryset().filter(specimen__test__journal=journal)
        due = actions.filter(key=key).first()
        if due:
            _check_values(due, values)
        recorded = record_action(journal, key, values, **sent, **self.author_and_time())
        return Response(RecordedSerializer({"recorded": recorded, "next_actions": actions}).data)


def _check_values(due: DueAction, values: dict[str, Any]) -> None:
    """Refuse values that do not fit the action, each at its own field.

    The service ignores a name that was not asked for, and does not say which value it refused.
    """
    _cleaned, problems = clean_cells([ask.spec for ask in due.action.asks], values, "values.")
    if problems:
        raise serializers.ValidationError({problem.field: localised(problem.message) for problem in problems})
