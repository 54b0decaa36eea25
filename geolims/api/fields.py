"""Serializers and fields that read numbers, dates and times as the pages do."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from geolims.lab import fields as lab
from geolims.lab.language import localised
from geolims.lab.users import User
from geolims.sdk import InputError, Text
from geolims.sdk.cells import parse_cell
from geolims.sdk.forms import FieldSpec, Kind

from . import limits

NUMBER_AS_TEXT = {"type": "string", "pattern": r"^[+-]?[0-9]+([.,][0-9]+)?$"}


def _parse_value(kind: Kind, sent: object) -> Any:
    try:
        return parse_cell(FieldSpec(Text.plain(""), kind=kind), sent)
    except InputError as error:
        raise serializers.ValidationError(localised(error.message)) from None


class Number(serializers.DecimalField):
    """A decimal that is sent as a number, or as a string with a comma or a point, and is answered as a number."""

    def to_internal_value(self, data: Any) -> Decimal:
        return self.validate_precision(_parse_value("number", data))

    def to_representation(self, value: Decimal) -> float:
        return float(value)  # exact: a model's number has at most 15 digits


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        return _parse_value("date", value)


class Moment(serializers.DateTimeField):
    """A date and time that must name its zone, since a logger's clock need not be the lab's."""

    def to_internal_value(self, value: Any) -> datetime:
        return _parse_value("datetime", value)


class Id(serializers.PrimaryKeyRelatedField):
    """A link to another record, by its id."""

    def to_internal_value(self, data: Any) -> Any:
        whole = serializers.IntegerField(min_value=1, max_value=limits.LARGEST_ID)
        return super().to_internal_value(whole.run_validation(data))  # or 1.5 would find record 1


@extend_schema_field({"type": "object", "additionalProperties": {}})
class Cells(serializers.Field):
    """Named values, which a service checks against their declaration."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if not isinstance(data, dict):
            raise serializers.ValidationError(_("A JSON object is expected here."))
        return data

    def to_representation(self, value: Any) -> Any:
        return value


@extend_schema_field({"type": "string"})
class Username(serializers.ReadOnlyField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"allow_null": True, **options})

    def to_representation(self, value: User) -> str:
        return value.get_username()


class Strict(serializers.Serializer):
    # A misspelt field is an error and not a lost value. Read-only ones are ignored, so a record can be sent back.
    def to_internal_value(self, data: Any) -> Any:
        unknown = [name for name in data if name not in self.fields] if isinstance(data, Mapping) else []
        if unknown:
            raise serializers.ValidationError({name[:60]: [_("There is no such field.")] for name in unknown})
        return super().to_internal_value(data)


class Record(Strict, serializers.ModelSerializer):
    serializer_related_field = Id
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        lab.NumberField: Number,
        models.DateField: Day,
    }

    def get_validators(self) -> list[Any]:
        return []  # the model's constraints are checked when it is saved, under its lock


class ReasonSerializer(Strict):
    reason = serializers.CharField()
