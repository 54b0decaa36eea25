"""`Idempotency-Key`: a request that is sent again adds nothing."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.journals.repeats import creating_once, digest_of
from geolims.lab.errors import Conflict
from geolims.lab.users import user_of

from . import limits
from .base import Resource
from .openapi import described

_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": limits.KEY_LENGTH},
    "header",
    description="A repeat with this key gives the same records. The same key with other data gets 409.",
)


def key_of(request: Request) -> str:
    """Return the request's `Idempotency-Key`; empty if it has none."""
    key = request.headers.get(_KEY.name, "")
    if len(key) > limits.KEY_LENGTH or not key.isprintable():
        message = _("At most %(limit)s printable characters.") % {"limit": limits.KEY_LENGTH}
        raise serializers.ValidationError({_KEY.name: message})
    return key


def once_a_key(*actions: str) -> Callable[[Any], Any]:
    """Return a class decorator that makes these creating actions of a resource honour `Idempotency-Key`."""

    def decorate(resource: Any) -> Any:
        for name in actions:
            setattr(resource, name, described(parameters=[_KEY])(_guarded(getattr(resource, name))))
        return resource

    return decorate


def _guarded(create: Callable[..., Response]) -> Callable[..., Response]:
    @wraps(create)
    def guarded(self: Resource, request: Request) -> Response:
        key = key_of(request)
        if not key:
            return create(self, request)
        is_bulk = isinstance(request.data, list)
        with creating_once(
            user_of(request), f"{self.basename}-{self.action}", key, digest_of(request.data)
        ) as creation:
            if not creation.record_ids:
                response = create(self, request)
                creation.record_ids = [each["id"] for each in (response.data if is_bulk else [response.data])]
                return response
        records = self.get_queryset().filter(pk__in=creation.record_ids).order_by("pk")
        if len(records) != len(creation.record_ids):
            raise Conflict(_("What this request created has since been deleted. Send it with a new key."))
        return Response(self.get_serializer(records if is_bulk else records[0], many=is_bulk).data, status=201)

    return guarded
