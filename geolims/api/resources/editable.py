"""Records that are created singly or in bulk, and changed by naming their revision."""

from typing import Any

from django.core import exceptions as django
from django.db import IntegrityError, models, transaction
from django.utils.translation import gettext as _
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.lab.errors import Conflict
from geolims.lab.revisions import lock_record
from geolims.reports.issued.guard import LONGEST_EDIT_REASON, guarding_protocols

from .. import limits
from ..base import Resource
from ..errors import check_revision
from ..fields import Record
from ..openapi import described


class Revised(Record):
    revision = serializers.IntegerField(required=False, help_text="A change must send the revision that it read.")
    reason = serializers.CharField(
        write_only=True,
        required=False,
        allow_blank=True,
        max_length=LONGEST_EDIT_REASON,
        help_text="Why it is changed, for the history. Give it when a valid protocol prints what you change.",
    )


class Editable(mixins.ListModelMixin, mixins.RetrieveModelMixin, Resource):
    fixed_once_saved: tuple[str, ...] = ()

    def __init_subclass__(cls) -> None:
        """Give a resource its model's usual permissions, and a `bulk` route."""
        model = cls.serializer_class.Meta.model._meta
        verbs = {"list": "view", "retrieve": "view", "create": "add", "bulk": "add", "partial_update": "change"}
        usual = {name: f"{model.app_label}.{verb}_{model.model_name}" for name, verb in verbs.items()}
        cls.permissions = usual | cls.__dict__.get("permissions", {})
        many = cls.serializer_class(many=True)
        cls.bulk = described(request=many, responses={201: many})(_bulk_action())

    def create(self, request: Request) -> Response:
        record = self.add(self.sent(self.serializer_class))
        return Response(self.serialized(record.pk), status=201)

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a record. Send `revision` and the fields to change."""
        found = self.get_object()
        serializer = self.get_serializer(found, data=request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        changes = dict(serializer.validated_data)
        if "revision" not in changes:
            raise serializers.ValidationError({"revision": serializers.Field.default_error_messages["required"]})
        with guarding_protocols(author=request.user, reason=changes.pop("reason", None)):
            record = lock_record(found)
            check_revision(record, changes.pop("revision"))
            for name in self.fixed_once_saved:
                if changes.get(name, getattr(record, name)) != getattr(record, name):
                    raise serializers.ValidationError({name: _("This cannot be changed once it is saved.")})
            record.revision += 1
            self._save(record, changes)
        return Response(self.serialized(record.pk))

    @transaction.atomic
    def add(self, sent: dict[str, Any]) -> Any:
        record = self.serializer_class.Meta.model()
        self._save(record, {name: value for name, value in sent.items() if name not in ("revision", "reason")})
        return record

    def store(self, record: Any, changes: dict[str, Any]) -> None:
        """Apply the changes and save. A resource overrides it to do more in the same transaction."""
        apply_changes(record, changes)
        record.save()

    def _save(self, record: Any, changes: dict[str, Any]) -> None:
        try:
            self.store(record, changes)
        except IntegrityError:  # a twin was saved between the check and the write
            raise Conflict(_("Someone else has just saved the same record. Nothing was saved.")) from None


def _bulk_action() -> Any:
    """Return a new `bulk` view. Each resource needs its own, to carry that resource's description."""

    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def bulk(self: Editable, request: Request) -> Response:
        """Create all of these records, or none. An error's path begins with its row, counted from 0."""
        rows = serializers.ListField(allow_empty=False, max_length=limits.BULK_RECORDS).run_validation(request.data)
        ids, problems = [], {}
        with transaction.atomic():
            for row_number, row in enumerate(rows):
                try:
                    ids.append(self.add(self.get_serializer().run_validation(row)).pk)
                except (serializers.ValidationError, django.ValidationError) as error:
                    problems[row_number] = serializers.as_serializer_error(error)
            if problems:
                raise serializers.ValidationError(problems)
        created = self.get_queryset().filter(pk__in=ids).order_by("pk")
        return Response(self.get_serializer(created, many=True).data, status=201)

    return bulk


def apply_changes(record: models.Model, changes: dict[str, Any]) -> None:
    """Set the fields and check the model's constraints. A broken one is an error at each field that it names."""
    for name, value in changes.items():
        setattr(record, name, value)
    generated = {field.name for field in record._meta.fields if not field.editable}
    problems: dict[str, list[str]] = {}
    constraint: Any
    for constraint in record._meta.constraints:
        try:
            constraint.validate(type(record), record, exclude=generated)
        except django.ValidationError as error:
            for name in getattr(constraint, "fields", None) or sorted(constraint.condition.referenced_base_fields):
                problems.setdefault(name, []).extend(error.messages)
    if problems:
        raise serializers.ValidationError(problems)
