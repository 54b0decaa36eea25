from datetime import datetime
from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.template.defaultfilters import linebreaksbr
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from geolims.delivery.models import Delivery
from geolims.delivery.models.outbox import IN_TROUBLE
from geolims.delivery.outbox import retry_delivery
from geolims.delivery.outbox.smtp import has_mail_server

from .base import ReadOnlyAdmin, link


class TroubleFilter(admin.SimpleListFilter):
    title = pgettext_lazy("mail", "trouble")
    parameter_name = "trouble"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("1", gettext("Mail that has not gone out"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Delivery]) -> QuerySet[Delivery]:
        return queryset.filter(IN_TROUBLE | Q(status=Delivery.Status.SAVED)) if self.value() else queryset


@admin.register(Delivery)
class OutboxAdmin(ReadOnlyAdmin):
    list_display = ["subject", "address", "state", "written_at", "attempt"]
    list_filter = [TroubleFilter, "status", "mail__schedule"]
    list_select_related = ["mail"]
    search_fields = ["search_text"]
    search_help_text = _("By the address or the subject.")
    fields = ["address", "state", "attempt", "due_at", "finished_at", "text", "files", "message_id"]
    actions = ["retry"]

    class Media:
        css = {"all": ["delivery/mail.css"]}

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("delivery.change_delivery")

    @admin.display(description=pgettext_lazy("mail", "subject"))
    def subject(self, delivery: Delivery) -> str:
        return delivery.mail.subject

    @admin.display(description=pgettext_lazy("mail", "written at"), ordering="mail__created_at")
    def written_at(self, delivery: Delivery) -> datetime:
        return delivery.mail.created_at

    @admin.display(description=_("status"), ordering="status")
    def state(self, delivery: Delivery) -> str:
        tone = {"sent": "ok", "failed": "error"}.get(delivery.status, "warning")
        return format_html(
            '<span class="badge badge-{}">{}</span> {}', tone, delivery.get_status_display(), delivery.cause
        )

    @admin.display(description=pgettext_lazy("mail", "text"))
    def text(self, delivery: Delivery) -> str:
        return linebreaksbr(delivery.mail.text)

    @admin.display(description=_("attachments"))
    def files(self, delivery: Delivery) -> str:
        reports = [attachment.report for attachment in delivery.mail.attachments.select_related("report")]
        rows = ((link(report.get_absolute_url(), report), report.get_status_display()) for report in reports)
        return format_html_join("", "<div>{}: {}</div>", rows) or "—"

    @admin.action(description=_("Send the undelivered ones again"), permissions=["retry"])
    def retry(self, request: HttpRequest, queryset: QuerySet[Delivery]) -> None:
        if not has_mail_server():
            warning = gettext("No mail server is set up, so nothing will be sent. Ask whoever runs the server.")
            self.message_user(request, warning, messages.WARNING)
        count = sum(retry_delivery(delivery, now=timezone.now()) for delivery in queryset)
        self.message_user(request, gettext("Queued again: %(count)s.") % {"count": count})
