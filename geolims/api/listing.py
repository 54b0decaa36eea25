"""Filters, search and paging."""

from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from geolims.lab.counting import MoreThan, capped_count
from geolims.lab.fields import NumberFormField
from geolims.lab.search import with_words

from . import limits
from .fields import Moment


@extend_schema_field({"type": "integer"})
class IdFilter(django_filters.Filter):
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, min_value=0, max_value=limits.LARGEST_ID, **options)


@extend_schema_field({"type": "number"})
class NumberFilter(django_filters.Filter):
    field_class = NumberFormField


class _MomentField(forms.Field):
    def to_python(self, value: Any) -> Any:
        try:
            return Moment().to_internal_value(value) if value else None
        except serializers.ValidationError as error:
            raise forms.ValidationError(error.detail) from None


@extend_schema_field({"type": "string", "format": "date-time"})
class MomentFilter(django_filters.Filter):
    field_class = _MomentField


@extend_schema_field({"type": "boolean"})
class FlagFilter(django_filters.TypedChoiceFilter):
    """A filter by true or false. Unlike the library's, it refuses any other word."""

    def __init__(self, *args: Any, **options: Any) -> None:
        choices = [(word, word) for word in ("true", "false", "True", "False")]
        super().__init__(*args, choices=choices, coerce=lambda word: word.lower() == "true", **options)


class SearchFilter(django_filters.CharFilter):
    def __init__(self, *columns: str) -> None:
        super().__init__(field_name=columns[0], help_text="Every word must occur. Case and ё do not matter.")
        self.columns = columns

    def filter(self, queryset: QuerySet, value: str) -> QuerySet:
        return with_words(queryset, self.columns, value)


class _PageSerializer(serializers.Serializer):
    after = serializers.IntegerField(default=0, min_value=0, max_value=limits.LARGEST_ID)
    limit = serializers.IntegerField(default=limits.USUAL_PAGE, min_value=1, max_value=limits.LARGEST_PAGE)


class AfterId(BasePagination):
    """Paging by id. Unlike paging by offset, the last page is as quick as the first, and new records shift nothing."""

    parameters = ("after", "limit")

    def paginate_queryset(self, queryset: QuerySet, request: Request, view: Any = None) -> list[Any]:
        asked = _PageSerializer(data=request.query_params)
        asked.is_valid(raise_exception=True)
        after, limit = (asked.validated_data[name] for name in self.parameters)
        rows = list(queryset.filter(pk__gt=after).order_by("pk")[: limit + 1])
        is_only_page = not after and len(rows) <= limit
        count = len(rows) if is_only_page else capped_count(queryset, limits.MOST_COUNTED)
        self.count = None if isinstance(count, MoreThan) else count
        self.next = None
        if len(rows) > limit:
            self.next = replace_query_param(request.build_absolute_uri(), "after", rows[limit - 1].pk)
        return rows[:limit]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"count": self.count, "next": self.next, "results": data})

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        count = {"type": "integer", "nullable": True, "description": f"Null above {limits.MOST_COUNTED}."}
        properties = {"count": count, "next": {"type": "string", "nullable": True}, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        size = {"type": "integer", "minimum": 1, "maximum": limits.LARGEST_PAGE, "default": limits.USUAL_PAGE}
        start = {"type": "integer", "minimum": 0}
        return [
            {"name": "after", "in": "query", "description": "Only records with a greater id.", "schema": start},
            {"name": "limit", "in": "query", "description": "Records on a page.", "schema": size},
        ]
