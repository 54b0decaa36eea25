"""A journal's readings: listing, batches from a logger, and corrections."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from django_filters import CharFilter, FilterSet
from drf_spectacular.utils import OpenApiParameter
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.journals.models import Journal, Reading
from geolims.journals.models.readings import ReadingQuerySet
from geolims.journals.readings import CLOCK_DRIFT, LONGEST_REASON, ReadingChange
from geolims.journals.services import save_journal
from geolims.registry.services import installed_method
from geolims.sdk.cells import is_blank

from .. import limits
from ..base import Resource
from ..errors import refusals_as_field_errors
from ..fields import Cells, Moment, ReasonSerializer, Record, Strict, Username
from ..listing import FlagFilter, MomentFilter
from ..openapi import described
from ..repeats import key_of

_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": limits.KEY_LENGTH},
    "header",
    description="A repeat with this key adds nothing. The same key with other data, in this journal, gets 409.",
)


class ReadingSerializer(Record):
    cells = Cells(help_text="Numbers are strings here, which keeps their digits as they were read.")
    author = Username()
    superseded_by = serializers.IntegerField(source="superseded_by.pk", read_only=True, allow_null=True)

    class Meta:
        model = Reading
        fields = [
            *("id", "table", "position", "cells", "observed_at", "recorded_at", "author"),
            *("supersedes", "superseded_by", "is_struck_out", "reason"),
        ]


class _Observation(Strict):
    cells = Cells(help_text="By column, as in the method's schema.")
    observed_at = Moment(required=False, help_text="With its zone. A new reading without it is observed now.")

    def validate_cells(self, cells: dict[str, Any]) -> dict[str, Any]:
        if all(map(is_blank, cells.values())):
            raise serializers.ValidationError(_("A reading needs at least one value."))
        return cells


class NewReadingSerializer(_Observation):
    table = serializers.CharField(help_text="A table that the method's schema marks with `x-readings`.")

    def validate_table(self, name: str) -> str:
        if name not in self.context["view"].tables:
            message = _("The journal has no table of readings called “%(name)s”.")
            raise serializers.ValidationError(message % {"name": name[:60]})
        return name


class BatchSerializer(Strict):
    readings = NewReadingSerializer(many=True, allow_empty=False, max_length=limits.BATCH_READINGS)


class CorrectionSerializer(_Observation):
    reason = serializers.CharField(
        default="", allow_blank=True, max_length=LONGEST_REASON, help_text="Needed unless blanks are only filled in."
    )


class ReceiptSerializer(serializers.Serializer):
    journal = serializers.IntegerField(source="pk")
    reading_count = serializers.SerializerMethodField(help_text="Those that now stand in the journal.")
    error_count = serializers.IntegerField(source="result.error_count")
    warning_count = serializers.IntegerField(source="result.warning_count")

    def get_reading_count(self, journal: Journal) -> int:
        return journal.readings.standing().count()


class ReadingFilters(FilterSet):
    table = CharFilter()
    observed_from = MomentFilter("observed_at", "gte")
    observed_before = MomentFilter("observed_at", "lt")
    standing = FlagFilter(method="filter_standing", help_text="Neither corrected nor struck out.")

    def filter_standing(self, readings: ReadingQuerySet, name: str, wanted: bool) -> QuerySet:
        return readings.standing() if wanted else readings.exclude(superseded_by=None, is_struck_out=False)


class Readings(mixins.ListModelMixin, Resource):
    """What was observed in a test.

    Readings are append-only: a correction is a new reading that supersedes the old one, and takes its `position`.
    """

    queryset = Reading.objects.select_related("author", "superseded_by")
    serializer_class = ReadingSerializer
    filterset_class = ReadingFilters
    permissions = {
        "list": "journals.view_journal",
        **dict.fromkeys(("create", "correct", "strike_out"), "journals.change_journal"),
    }

    @cached_property
    def journal(self) -> Journal:
        return get_object_or_404(Journal, pk=self.kwargs["journal_id"])

    @cached_property
    def tables(self) -> set[str]:
        return {table.name for table in installed_method(self.journal.method_id).form.tables if table.readings}

    def get_queryset(self) -> QuerySet:
        readings = super().get_queryset()
        return readings if getattr(self, "swagger_fake_view", False) else readings.filter(journal=self.journal)

    @described(parameters=[_KEY], request=BatchSerializer, responses={201: ReceiptSerializer})
    def create(self, request: Request, journal_id: int) -> Response:
        """Add all of these readings, or none, and recalculate the journal."""
        entries = [ReadingChange(**row) for row in self.sent(BatchSerializer)["readings"]]
        future_rows = [row for row, entry in enumerate(entries) if _is_in_the_future(entry)]
        at_fault = f"readings.{future_rows[0]}.observed_at" if future_rows else ""
        return self._save(entries, lambda row, column: f"readings.{row}.cells.{column}", at_fault)

    @described(parameters=[_KEY], request=CorrectionSerializer, responses={201: ReceiptSerializer})
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, journal_id: int, pk: int) -> Response:
        """Correct a reading. `cells` is the whole row as it should be. A reading that is already corrected gets 409."""
        return self._replace(self.get_object(), **self.sent(CorrectionSerializer))

    @described(parameters=[_KEY], request=ReasonSerializer, responses={201: ReceiptSerializer})
    @action(detail=True, methods=["post"], url_path="strike-out")
    def strike_out(self, request: Request, journal_id: int, pk: int) -> Response:
        """Leave the reading out of the calculation. It stays in the list."""
        return self._replace(self.get_object(), cells={}, **self.sent(ReasonSerializer))

    def _replace(self, old: Reading, **sent: Any) -> Response:
        entry = ReadingChange(old.table, replaces=old.pk, **sent)
        at_fault = "observed_at" if _is_in_the_future(entry) else "reason"
        return self._save([entry], lambda _row, column: f"cells.{column}", at_fault)

    def _save(self, entries: Sequence[ReadingChange], path_of: Callable[[str, str], str], at_fault: str) -> Response:
        """Save the entries, and answer with a receipt.

        `path_of` gives the request's path for a row and a column. `at_fault` is the field to blame for a refusal
        that names no cell.
        """
        key = key_of(self.request)

        def path_in_request(path: str) -> str:
            _table, row, column = path.split(".", 2)
            return path_of(row, column)

        with refusals_as_field_errors(path_in_request, otherwise=at_fault if self.journal.is_editable else ""):
            journal = save_journal(self.journal, entries=entries, key=key and f"api:{key}", **self.author_and_time())
        return Response(ReceiptSerializer(journal).data, status=201)


def _is_in_the_future(entry: ReadingChange) -> bool:
    """Tell whether the service will refuse the entry's time. It only chooses the field for that error."""
    return entry.observed_at is not None and entry.observed_at > timezone.now() + CLOCK_DRIFT
