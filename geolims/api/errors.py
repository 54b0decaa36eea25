"""The one shape of every refusal: a code, a sentence, and the fields at fault."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.core import exceptions as django
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from geolims.journals.bench.doubts import Doubtful
from geolims.lab import revisions
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.language import localised
from geolims.lab.models import Revised

from . import limits

_NON_FIELD_KEYS = ("non_field_errors", django.NON_FIELD_ERRORS)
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


def check_revision(record: Revised, revision: int) -> None:
    """Answer 409, with the error at the request's `revision`, if the record has changed since that revision."""
    try:
        revisions.check_revision(record, revision)
    except Conflict as conflict:
        raise Stale({"revision": str(conflict)}) from None


@contextmanager
def refusals_as_field_errors(path_of: Callable[[str], str] = str, *, otherwise: str = "") -> Iterator[None]:
    """Turn a service's refusal into errors at the request's own fields.

    `path_of` gives the request's path for a finding's field. A refusal with no findings is put at the field
    `otherwise`, if one is named. `Conflict`, `Doubtful` and `Forbidden` pass unchanged.
    """
    try:
        yield
    except (Conflict, Doubtful, Forbidden):
        raise
    except Refused as refusal:
        field_errors = {path_of(finding.field): localised(finding.message) for finding in refusal.findings}
        if not (field_errors or otherwise):
            raise
        raise exceptions.ValidationError(field_errors or {otherwise: str(refusal)}) from None


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    """Return the response for an exception that a view raised, or None for an unexpected one."""
    if isinstance(error, Refused):
        code, status = next(answer for kind, answer in _REFUSALS.items() if isinstance(error, kind))
        return Response(_error_body(code, str(error)), status=status)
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
    problems = list(islice(_flatten_errors(error.detail, ()), limits.ERRORS_LISTED))
    response.data = _error_body(error.default_code, ": ".join(filter(None, problems[0])), problems)
    return response


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse(_error_body("not_found", str(exceptions.NotFound.default_detail)), status=404)


def _error_body(code: str, detail: str, problems: Iterable[tuple[str, str]] = ()) -> dict[str, Any]:
    errors = [{"field": field, "message": message} for field, message in problems if field]
    return {"code": code, "detail": detail, "errors": errors}


def _flatten_errors(detail: Any, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """Yield the dotted path and the message of each of a serializer's nested errors."""
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flatten_errors(inner, path if name in _NON_FIELD_KEYS else (*path, str(name)))
    elif isinstance(detail, list):
        for row, inner in enumerate(detail):
            yield from _flatten_errors(inner, path if isinstance(inner, str) else (*path, str(row)))
    else:
        yield ".".join(path), str(detail)
