"""Importing a lab's file."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.exchange.imports.outcome import PAGE, in_language, rows_page
from geolims.exchange.imports.services import upload
from geolims.exchange.models import Import

from ..base import Resource
from ..fields import Record, Strict
from ..openapi import described
from ..parsing import check_storable


class ImportSerializer(Record):
    failure = serializers.CharField(source="cause")
    progress = serializers.SerializerMethodField()
    outcome = serializers.SerializerMethodField(help_text="Counts, columns, questions, problems and what was left out.")

    class Meta:
        model = Import
        fields = ["id", "name", "project_code", "project", "dry_run", "status", "failure", "progress", "outcome"]

    def get_progress(self, job: Import) -> dict[str, Any]:
        return in_language(job.progress)

    def get_outcome(self, job: Import) -> dict[str, Any]:
        return in_language(job.outcome)


class NewImportSerializer(Strict):
    file = serializers.FileField()
    project = serializers.CharField(max_length=40, help_text="The project's code. It is created if need be.")
    dry_run = serializers.BooleanField(default=False)
    answers = serializers.JSONField(binary=True, required=False, help_text="A JSON object: keys and their answers.")

    def validate_answers(self, answers: Any) -> dict[str, str]:
        if not isinstance(answers, dict) or not all(isinstance(value, str) for value in answers.values()):
            raise serializers.ValidationError(_("Send a JSON object whose values are strings."))
        check_storable(answers)
        return answers


class Imports(mixins.RetrieveModelMixin, Resource):
    """A worker reads a large file: read its import again while `status` is `queued` or `running`."""

    queryset = Import.objects.all()
    serializer_class = ImportSerializer
    parser_classes: Any = [MultiPartParser]
    permissions = {"create": "exchange.add_import", **dict.fromkeys(("retrieve", "rows"), "exchange.view_import")}

    @described(request=NewImportSerializer, responses={201: ImportSerializer, 202: ImportSerializer})
    def create(self, request: Request) -> Response:
        """Only the status `done` means imported. A file that leaves questions open ends as `previewed`."""
        sent = self.sent(NewImportSerializer)
        options = {"code": sent["project"], "answers": sent.get("answers", {}), "dry_run": sent["dry_run"]}
        job = upload(sent["file"], **options, **self.author_and_time())
        if job.failure:
            raise serializers.ValidationError({"file": job.cause})
        return Response(self.serialized(job.pk), status=202 if job.is_pending else 201)

    @described(responses={200: {"type": "array", "items": {"type": "object"}}})
    @action(detail=True, url_path="rows/<int:page>")
    def rows(self, request: Request, pk: int, page: int) -> Response:
        """The file's samples, 100 to a page, each with its name and problems. Past the last page the list is empty."""
        job = self.get_object()
        exists = 0 <= (page - 1) * PAGE < job.outcome.get("counts", {}).get("samples", 0)
        return Response(rows_page(job, page, flagged=False) if exists else [])
