"""The installed methods."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.lab.language import localised
from geolims.registry.models import MethodSetup
from geolims.registry.plugins import registry
from geolims.registry.services import disabled_method_ids
from geolims.sdk import Method

from ..base import Resource
from ..fields import Cells
from ..journal_schema import journal_schema
from ..openapi import described

_METHOD_ID = OpenApiParameter("id", str, "path", description="Such as `gost-5180`.")


class MethodSerializer(serializers.Serializer):
    id = serializers.CharField()
    version = serializers.CharField()
    title = serializers.CharField()
    standard = serializers.CharField()
    enabled = serializers.BooleanField()
    names_samples = serializers.BooleanField(help_text="A classification, which a project may choose.")
    needs = serializers.ListField(child=serializers.CharField())
    provides = serializers.ListField(child=serializers.CharField())


class MethodDetailSerializer(MethodSerializer):
    schema = Cells(help_text="The JSON Schema of its journal.")
    example = Cells(help_text="A finished, invented journal.")


@extend_schema_serializer(many=False)
class MethodListSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    next = serializers.CharField(allow_null=True)
    results = MethodSerializer(many=True)


class Methods(Resource):
    """The standards that journals follow."""

    permissions = dict.fromkeys(("list", "retrieve", "journal_schema"), "journals.view_journal")
    queryset = MethodSetup.objects.none()
    filter_backends = []
    lookup_value_converter = "str"
    pagination_class = None

    @described(operation_id="methods_list", responses=MethodListSerializer)
    def list(self, request: Request) -> Response:
        disabled = disabled_method_ids()
        methods = [_method_summary(method, disabled) for method in registry().methods.values()]
        return Response({"count": len(methods), "next": None, "results": methods})

    @described(parameters=[_METHOD_ID], responses=MethodDetailSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        method = _method_or_404(pk)
        details = {"schema": journal_schema(method), "example": method.example}
        return Response(_method_summary(method, disabled_method_ids()) | details)

    @described(parameters=[_METHOD_ID], responses={200: dict})
    @action(detail=True, url_path="schema", url_name="schema")
    def journal_schema(self, request: Request, pk: str) -> Response:
        """Get the journal's JSON Schema alone, for a validator to fetch."""
        return Response(journal_schema(_method_or_404(pk)))


def _method_or_404(method_id: str) -> Method:
    if method_id not in registry().methods:
        raise Http404
    return registry().methods[method_id]


def _method_summary(method: Method, disabled: set[str]) -> dict[str, Any]:
    return {
        "id": method.id,
        "version": registry().plugin_of(method.id).version,
        "title": localised(method.title),
        "standard": localised(method.standard),
        "enabled": method.id not in disabled,
        "names_samples": method.names_samples,
        "needs": method.needs,
        "provides": method.provides,
    }
