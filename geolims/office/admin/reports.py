from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from geolims.lab.users import user_of
from geolims.reports.models import Part, Report
from geolims.reports.selectors import reports_visible_to
from geolims.reports.services import retry_report

from .base import ReadOnlyAdmin, count_of, link
from .filters import ProjectFilter

TO_AMEND = "to_amend"


class StandingFilter(admin.SimpleListFilter):
    title, parameter_name = _("standing"), "standing"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return [*Report.Standing.choices, (TO_AMEND, _("Needs amendment"))]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        if self.value() == TO_AMEND:
            return queryset.needing_amendment()
        return queryset.of_standing(self.value()) if self.value() else queryset


@admin.register(Report)
class ReportAdmin(ReadOnlyAdmin):
    """The list of reports. A report is requested elsewhere, has a page of its own, and is never edited or deleted."""

    list_display = ["document", "download", "journal", "code", "state", "language", "requested_at", "requested_by"]
    list_display_links = None
    list_filter = [StandingFilter, "kind", "status", "language", ("project", ProjectFilter), "requested_at"]
    search_fields = ["number", "sample__search_text", "project__search_text"]
    search_help_text = _("By the report's number, the sample or the project.")
    actions = ["retry"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Report]:
        reports = reports_visible_to(user_of(request)).with_standing().defer("journal__result__output")
        reports = reports.select_related("journal__sample", "journal__result__method", "project", "requested_by")
        return reports.annotate(
            part_count=count_of(Part.objects.all(), "bundle"),
            done_count=count_of(Part.objects.filter(report__status=Report.Status.DONE), "bundle"),
        )

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect(self.get_object(request, object_id) or "admin:reports_report_changelist")

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("reports.add_report")

    @admin.display(description=_("document"))
    def document(self, report: Report) -> str:
        return link(report.get_absolute_url(), report)

    @admin.display(description=_("project"), ordering="project__code")
    def code(self, report: Report) -> str | None:
        return report.project.code if report.project else None

    @admin.display(description=_("status"), ordering="status")
    def state(self, report: Any) -> str:
        if report.is_pending and report.part_count:
            bar = '{0}<br><progress value="{1}" max="{2}" aria-label="{0}"></progress> {1}\u00a0/\u00a0{2}'
            return format_html(bar, report.get_status_display(), report.done_count, report.part_count)
        if report.is_issued and report.needs_amendment:
            return f"{report.standing_label} · {gettext('Needs amendment')}"
        if report.is_issued:
            return report.standing_label
        return ": ".join(filter(None, (str(report.get_status_display()), report.cause)))

    @admin.display(description=_("file"))
    def download(self, report: Report) -> str | None:
        url = reverse("reports:download", args=[report.pk])
        return link(url, gettext("Download")) if report.is_done else None

    @admin.action(description=_("Try the failed ones again"), permissions=["retry"])
    def retry(self, request: HttpRequest, queryset: QuerySet[Report]) -> None:
        count = sum(retry_report(report, now=timezone.now()) for report in queryset)
        self.message_user(request, gettext("Queued again: %(count)s.") % {"count": count})
