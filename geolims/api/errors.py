"""The one shape of every refusal: a code, a sentence, and the fields at fault."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.core import exceptions as django
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from geolims.journals.bench.services import Doubtful
from geolims.lab import revisions
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.language import localised

from . import limits

_OF_THE_WHOLE = ("non_field_errors", django.NON_FIELD_ERRORS)
_REFUSALS = {
    Conflict: ("conflict", 409),
    Forbidden: ("permission_denied", 403),
    Doubtful: ("doubtful", 400),
    Refused: ("refused", 400),
}


class FieldErrorSerializer(serializers.Serializer):
    field = serializers.CharField(help_text="A parameter, or a path in the body: `readings.3.cells.dial1_mm`.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="For programs: `invalid`, `refused`, `doubtful`, `conflict`, `not_found`…")
    detail = serializers.CharField(help_text="For people, in the language of `Accept-Language`.")
    errors = FieldErrorSerializer(many=True)


class TooLarge(exceptions.APIException):
    status_code, default_code = 413, "too_large"


class LengthRequired(exceptions.APIException):
    status_code, default_code = 411, "length_required"


class Stale(exceptions.APIException):
    status_code, default_code = 409, "conflict"


def check_revision(record: Any, revision: int) -> None:
    """Points the refusal at the request's `revision`."""
    try:
        revisions.check_revision(record, revision)
    except Conflict as conflict:
        raise Stale({"revision": str(conflict)}) from None


@contextmanager
def placed(path_of: Callable[[str], str] = str, *, otherwise: str = "") -> Iterator[None]:
    """Points a service's refusal at the request's own fields: each finding, or else the whole at `otherwise`."""
    try:
        yield
    except (Conflict, Doubtful, Forbidden):
        raise
    except Refused as refusal:
        found = {path_of(finding.field): localised(finding.message) for finding in refusal.findings}
        if not (found or otherwise):
            raise
        raise exceptions.ValidationError(found or {otherwise: str(refusal)}) from None


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refused):
        code, status = next(answer for kind, answer in _REFUSALS.items() if isinstance(error, kind))
        return Response(_body(code, str(error)), status=status)
    if isinstance(error, django.ValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    elif isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, django.PermissionDenied):
        error = exceptions.PermissionDenied()
    elif isinstance(error, django.TooManyFieldsSent):
        error = exceptions.ParseError()
    if not isinstance(error, exceptions.APIException):
        return None
    response = exception_handler(error, context)
    problems = list(islice(_flattened(error.detail, ()), limits.ERRORS_LISTED))
    response.data = _body(error.default_code, ": ".join(filter(None, problems[0])), problems)
    return response


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse(_body("not_found", str(exceptions.NotFound.default_detail)), status=404)


def _body(code: str, detail: str, problems: Any = ()) -> dict[str, Any]:
    errors = [{"field": field, "message": message} for field, message in problems if field]
    return {"code": code, "detail": detail, "errors": errors}


def _flattened(detail: Any, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flattened(inner, path if name in _OF_THE_WHOLE else (*path, str(name)))
    elif isinstance(detail, list):
        for row, inner in enumerate(detail):
            yield from _flattened(inner, path if isinstance(inner, str) else (*path, str(row)))
    else:
        yield ".".join(path), str(detail)
