"""The OpenAPI description and its viewer. Neither holds any of the lab's data, so neither needs a token."""

import json
from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import include, path, reverse
from django.utils import translation
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.settings import patched_settings
from drf_spectacular.utils import extend_schema
from rest_framework.utils.encoders import JSONEncoder

from . import limits
from .errors import ErrorSerializer
from .fields import NUMBER_AS_TEXT, Number

_DESCRIPTION = f"""Send `Authorization: Token …`; `geolims token USER` prints one.

Limits: a body of {limits.BODY_MB} MB, {limits.BULK_RECORDS:,} records in a bulk request,
{limits.BATCH_READINGS:,} readings in a batch, {limits.LARGEST_PAGE:,} records on a page,
{limits.REQUESTS_A_MINUTE:,} requests a minute for each user."""

_SETTINGS = {
    "TITLE": "geolims",
    "VERSION": "1",
    "DESCRIPTION": _DESCRIPTION,
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "SCHEMA_PATH_PREFIX": r".*/api/v1",
    "POSTPROCESSING_HOOKS": [],
    "DISABLE_ERRORS_AND_WARNINGS": False,
    "APPEND_COMPONENTS": {
        "securitySchemes": {
            "token": {"type": "apiKey", "in": "header", "name": "Authorization", "description": "`Token …`"}
        }
    },
}
_REFUSALS = {
    400: "Invalid, or refused by a rule of the lab",
    401: "No valid token",
    403: "The user's role does not allow it",
    404: "Not found",
    429: "Too many requests",
}
_REFUSALS_OF_WRITES = {
    409: "Someone else changed it first",
    411: "No Content-Length",
    413: "The body is too large",
    415: "The body is not application/json",
}
_VIEWER_POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'"
_patching = Lock()  # the library's settings are global


class Described(AutoSchema):
    """Describes a route in OpenAPI, with its token and the refusals that every route may give."""

    def is_excluded(self) -> bool:
        """Leave the route out of a host project's own description, which is made with other settings."""
        return not getattr(self.view, "in_own_description", False)

    def get_auth(self) -> list[Any]:
        return [{"token": []}]

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        bodies = super()._get_response_bodies(direction)
        error = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer, direction).ref}}
        refusals = _REFUSALS if self.method == "GET" else _REFUSALS | _REFUSALS_OF_WRITES
        return bodies | {
            str(status): {"description": refusals[status], "content": error} for status in sorted(refusals)
        }

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        if not isinstance(field, Number):
            return super()._map_serializer_field(field, direction, bypass_extensions)
        null = ["null"] if field.allow_null else []
        if direction == "request":
            return {"type": ["number", "string", *null], "pattern": NUMBER_AS_TEXT["pattern"]}
        return {"type": ["number", *null]}


def described(**parts: Any) -> Callable[[Any], Any]:
    """Add details to a route's OpenAPI description.

    It is `extend_schema` on top of `Described`, and not of the class that a project's settings name.
    """

    def decorate(route: Any) -> Any:
        route.schema = Described
        return extend_schema(**parts)(route)

    return decorate


class _Generator(SchemaGenerator):
    def create_view(self, callback: Any, method: str, request: Any = None) -> Any:
        view = super().create_view(callback, method, request)
        view.in_own_description = True
        return view


@cache
def description(root: str) -> str:
    """Return the OpenAPI document as JSON, for the API mounted at the path `root`."""
    patterns = [path(root.removeprefix("/"), include("geolims.api.urls"))]
    with _patching, patched_settings(_SETTINGS), translation.override("en"):
        document = _Generator(patterns=patterns).get_schema(public=True)
        for name, component in document["components"]["schemas"].items():
            if name.startswith("Patched"):  # the library makes every field of a PATCH optional
                component["required"] = ["revision"]
        return json.dumps(document, cls=JSONEncoder, ensure_ascii=False)


@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(description(reverse("api:schema").removesuffix("schema/")), content_type="application/json")


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    response = render(request, "api/docs.html")
    response["Content-Security-Policy"] = _VIEWER_POLICY
    return response
