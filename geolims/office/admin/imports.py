from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from geolims.exchange.models import Import

from .base import ReadOnlyAdmin


@admin.register(Import)
class ImportAdmin(ReadOnlyAdmin):
    """The list of imports. Each row leads to the import's own page."""

    list_display = ["name", "project_code", "status", "uploaded_at", "author"]
    list_filter = ["status", "uploaded_at"]
    search_fields = ["name", "project_code"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Import]:
        return Import.objects.select_related("author").defer("outcome")

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.get_object(request, object_id) or "admin:exchange_import_changelist")
