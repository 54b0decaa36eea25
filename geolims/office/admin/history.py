"""The log of all changes."""

from datetime import datetime, time, timedelta
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.views.main import ChangeList
from django.contrib.auth import get_user_model
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.history.entries import entry_of, record_url
from geolims.history.labels import Methods, kind_name
from geolims.history.models import Change
from geolims.history.policy import by_label
from geolims.history.recording import person_name
from geolims.history.selectors import changes_visible_to, models_hidden_from
from geolims.lab.users import user_of

from .base import ReadOnlyAdmin, link
from .paging import OfficeList

MOST_LINES = 5


class ColumnFilter(admin.SimpleListFilter):
    """A filter by the value of one column.

    Its choices do not come from the log, which is too long to be read through for each page.
    """

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        value = (self.value() or "").replace("\0", "")
        return queryset.filter(**{str(self.parameter_name): value}) if value else queryset


class KindFilter(ColumnFilter):
    title = _("kind of record")
    parameter_name = "model"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        labels = by_label().keys() - models_hidden_from(user_of(request))
        return sorted(((label, kind_name(label)) for label in labels), key=lambda choice: choice[1])


class PersonFilter(ColumnFilter):
    title = pgettext_lazy("history", "who")
    parameter_name = "user_key"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        people = get_user_model()._default_manager.all()
        return sorted(((str(user.pk), person_name(user)) for user in people), key=lambda choice: choice[1])


class MonthFilter(admin.SimpleListFilter):
    title = pgettext_lazy("history", "month")
    parameter_name = "month"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        first = Change.objects.order_by("at").values_list("at", flat=True).first()
        month, months = timezone.localdate().replace(day=1), []
        while first and month >= timezone.localdate(first).replace(day=1):
            months.append((f"{month:%Y-%m}", f"{month:%m.%Y}"))
            month = (month - timedelta(days=1)).replace(day=1)
        return months

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if not self.value():
            return queryset
        if self.value() not in dict(self.lookup_choices):
            raise IncorrectLookupParameters
        start = datetime.combine(datetime.fromisoformat(f"{self.value()}-01"), time(), timezone.get_current_timezone())
        return queryset.filter(at__gte=start, at__lt=(start + timedelta(days=31)).replace(day=1))


class ChangeLog(OfficeList):
    """The admin's list, with each change's readable `entry` attached."""

    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        self.title = str(_("History of changes"))
        methods = Methods()
        for change in self.result_list:
            change.entry = entry_of(change, methods)


@admin.register(Change)
class ChangeAdmin(ReadOnlyAdmin):
    list_display = ["when", "who", "what", "difference"]
    list_display_links = None
    list_filter = [PersonFilter, "action", "channel", MonthFilter, KindFilter]
    search_fields = ["search_text"]
    search_help_text = _("By a record's number or name, even if it has been deleted.")
    ordering = ["-id"]

    class Media:
        css = {"all": ["history/history.css"]}

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return changes_visible_to(user_of(request))

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return ChangeLog

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        change = self.get_object(request, object_id) if self.has_view_permission(request) else None
        if change is None:
            raise Http404
        return redirect(record_url(change.owner))

    @admin.display(description=pgettext_lazy("history", "when"))
    def when(self, change: Change) -> str:
        return f"{timezone.localtime(change.at):%d.%m.%Y %H:%M:%S}"

    @admin.display(description=pgettext_lazy("history", "who"))
    def who(self, change: Any) -> str:
        return format_html('{}<br><span class="quiet">{}</span>', change.user_name or "—", change.entry.channel)

    @admin.display(description=pgettext_lazy("history", "record"))
    def what(self, change: Any) -> str:
        entry = change.entry
        tracked = by_label().get(change.model)
        has_own_page = tracked and self.admin_site.is_registered(tracked.model)
        record = link(
            record_url(f"{change.model}:{change.key}" if has_own_page else change.owner), entry.title or entry.kind
        )
        return format_html("{}: {}<br>{}", entry.action_name, entry.kind, record)

    @admin.display(description=_("what changed"))
    def difference(self, change: Any) -> str:
        lines = change.entry.lines
        context = {"lines": lines[:MOST_LINES], "more": len(lines[MOST_LINES:]), "reason": change.reason}
        rendered = render_to_string("history/lines.html", {**context, "action": change.action})
        return format_html('<div class="history-{}">{}</div>', change.action, rendered)
