"""What the admin classes share."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.contrib.admin.views.main import PAGE_VAR, ChangeList
from django.contrib.admin.widgets import AdminTextareaWidget
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied, ValidationError
from django.db import models
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from geolims.history import acting
from geolims.history.entries import record_url
from geolims.history.policy import tracking_of
from geolims.lab.errors import Conflict
from geolims.lab.forms import DayField
from geolims.lab.revisions import check_revision, lock_record
from geolims.lab.search import with_words

from .paging import LookAhead, OfficeList

_DATES: dict[Any, Any] = {models.DateField: {"form_class": DayField}}


def admin_url(page: str, **query: Any) -> str:
    return f"{reverse(f'admin:{page}')}?{urlencode(query)}"


def link(url: str, text: object) -> str:
    return format_html('<a href="{}">{}</a>', url, text)


def count_of(related: QuerySet, foreign_key: str) -> models.Subquery:
    """Return a subquery that counts each row's `related` records.

    Unlike a joined Count, it is worked out only for the rows of the page, and two of them do not multiply.
    """
    rows = related.filter(**{foreign_key: models.OuterRef("pk")}).order_by()
    return models.Subquery(rows.values(count=models.Func("pk", function="COUNT", output_field=models.IntegerField())))


class HistoryAdmin(admin.ModelAdmin):
    """An admin whose History button leads to the record's history, and whose form asks for the reason of a change."""

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        tracked = tracking_of(self.model)
        if tracked:
            return redirect(record_url(f"{tracked.label}:{unquote(object_id).replace('/', '')}"))
        journal_id = getattr(self.get_object(request, unquote(object_id)), "journal_id", None)
        if journal_id:
            return redirect(record_url(f"journals.journal:{journal_id}"))
        raise Http404

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with acting(reason=request.POST.get("change_reason")):
            return super().changeform_view(request, *args, **kwargs)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        context["asks_reason"] = bool(context["original"]) and self.has_change_permission(request, context["original"])
        context["change_reason"] = request.POST.get("change_reason", "")
        return super().render_change_form(request, context, *args, **kwargs)


class OfficeAdmin(HistoryAdmin):
    """The usual admin of geolims, with quick paging and search.

    `search_fields` name folded columns, so case and ё do not matter on any database.
    """

    list_per_page = 50
    show_full_result_count = False  # `OfficeList` gives a capped one
    show_facets = admin.ShowFacets.NEVER
    empty_value_display = "—"
    formfield_overrides = {**_DATES, models.TextField: {"widget": AdminTextareaWidget(attrs={"rows": 2})}}
    fixed_once_saved: Sequence[str] = ()
    lab_number_field = ""  # a search for a whole lab number then goes by its index, and finds that sample alone

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return OfficeList

    def get_paginator(self, request: HttpRequest, queryset: QuerySet, per_page: int, *args: Any, **kwargs: Any) -> Any:
        # A list and an autocomplete box name their page differently.
        return LookAhead(queryset, per_page, request.GET.get(PAGE_VAR) or request.GET.get("page", ""))

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        # Disabled and not read-only: Django checks a unique constraint only when the form has all its fields.
        for name in form.base_fields.keys() & self.fixed_once_saved if obj else ():
            form.base_fields[name].disabled = True
            form.base_fields[name].widget.can_add_related = False
        return form

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        number = search_term.replace("\0", " ").strip()
        if self.lab_number_field and number:
            numbered = queryset.filter(**{self.lab_number_field: number})
            if numbered.exists():
                return numbered, False
        return with_words(queryset, self.get_search_fields(request), search_term), False

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if field and db_field.is_relation:
            field.widget.can_delete_related = field.widget.can_change_related = False
        return field


class OfficeInline(admin.TabularInline):
    formfield_overrides = _DATES


class ReadOnlyAdmin(OfficeAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class RevisedAdmin(OfficeAdmin):
    """The admin of a `Revised` model.

    A form opened at an older revision comes back unsaved, with all that was typed.
    """

    def _changeform_view(self, request: HttpRequest, object_id: str | None, *args: Any) -> HttpResponse:
        # Django has opened the transaction, and has not read the record yet.
        found = self.get_object(request, unquote(object_id)) if request.method == "POST" and object_id else None
        if found:
            with suppress(ObjectDoesNotExist):  # the lab's details have no row until they are first saved
                lock_record(found)
        return super()._changeform_view(request, object_id, *args)  # type: ignore[misc]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        try:
            if obj is not None:
                check_revision(obj, request.POST.get("revision"))
            return form
        except Conflict as conflict:
            message = str(conflict)

        def refuse(_form: forms.ModelForm) -> None:
            advice = _("Open it as it now is in a new tab, and copy your changes there.")
            raise ValidationError(format_html('{} <a href="{}" target="_blank">{}</a>', message, request.path, advice))

        form.clean = refuse  # Django makes the class anew for each request
        return form

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        record = context["original"]
        if record:
            context["revision"] = request.POST.get("revision", "0") if request.POST else str(record.revision)
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change:
            obj.revision += 1
        super().save_model(request, obj, form, change)
