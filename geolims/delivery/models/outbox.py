from datetime import datetime

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.jobs.models import Job
from geolims.lab.history_rules import HistoryRules
from geolims.lab.models import Language
from geolims.reports.models import Report


class Mail(models.Model):
    """A mail's subject and text, which never change. Its deliveries say whom it has reached."""

    key = models.CharField(max_length=255, unique=True, editable=False)
    subject = models.CharField(pgettext_lazy("mail", "subject"), max_length=250)
    text = models.TextField(pgettext_lazy("mail", "text"))
    html = models.TextField(blank=True, editable=False)
    language = models.CharField(_("language"), max_length=2, choices=Language)
    created_at = models.DateTimeField(pgettext_lazy("mail", "written at"))
    # Empty for a test, which must not count for or against its schedule.
    schedule = models.ForeignKey(
        "Schedule", models.SET_NULL, null=True, related_name="mails", verbose_name=_("report schedule")
    )
    # The user whose password it resets. The link is added as it is sent.
    password_of = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, editable=False, related_name="+", verbose_name=_("user")
    )

    history_rules = HistoryRules(hidden={"text", "html"}, labels={"key": pgettext_lazy("history", "key")})

    class Meta:
        verbose_name = pgettext_lazy("mail", "mail")
        verbose_name_plural = pgettext_lazy("mail", "mails")

    def __str__(self) -> str:
        return self.subject


class Attachment(models.Model):
    mail = models.ForeignKey(Mail, models.CASCADE, related_name="attachments")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")

    history_rules = HistoryRules(
        title=_("mail attachment"), labels={"report": _("report"), "mail": pgettext_lazy("history", "mail")}
    )

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["mail", "report"], name="report_is_attached_once")]

    def __str__(self) -> str:
        return str(self.report)


class Delivery(Job):
    """The job of sending one mail to one address."""

    class Status(models.TextChoices):
        QUEUED = "queued", pgettext_lazy("mail", "Waiting")
        SENDING = "sending", pgettext_lazy("mail", "Being sent")
        SENT = "sent", pgettext_lazy("mail", "Sent")
        SAVED = "saved", pgettext_lazy("mail", "Only saved as a file")
        FAILED = "failed", pgettext_lazy("mail", "Not delivered")

    RUNNING = Status.SENDING
    PENDING = (Status.QUEUED, Status.SENDING)

    mail = models.ForeignKey(Mail, models.CASCADE, related_name="deliveries")
    address = models.CharField(_("recipient"), max_length=254)
    message_id = models.CharField("Message-ID", max_length=300, unique=True)
    search_text = models.TextField(editable=False)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED)
    # When it may next be tried. Empty once it is sent, saved or given up.
    due_at = models.DateTimeField(_("next attempt"), null=True, db_index=True)
    # How many attempts have failed since it was queued. It chooses the wait before the next.
    setbacks = models.PositiveSmallIntegerField(default=0, editable=False)
    # Two fields of `Job`, with a label for the outbox and without an index that nothing would use.
    attempt = models.PositiveIntegerField(_("attempts"), default=0)
    finished_at = models.DateTimeField(_("finished at"), null=True)

    history_rules = HistoryRules(
        ignored={"queued_at", "due_at", "leased_until", "interruptions", "setbacks", "search_text"},
        labels={"failure": pgettext_lazy("history", "failure"), "mail": pgettext_lazy("history", "mail")},
    )

    class Meta:
        verbose_name = _("outgoing mail")
        verbose_name_plural = _("outbox")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["mail", "address"], name="one_delivery_an_address"),
            models.CheckConstraint(
                condition=Q(status__in=["sent", "saved", "failed"], due_at__isnull=True)
                | Q(status__in=["queued", "sending"], due_at__isnull=False),
                name="only_unfinished_delivery_is_due",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.mail} → {self.address}"

    def mark_queued(self, now: datetime) -> None:
        """Also make it due at once, with all its attempts ahead of it. Its last failure is shown until it is sent."""
        last_failure = self.failure
        super().mark_queued(now)
        self.failure = last_failure
        self.due_at = now
        self.setbacks = 0


IN_TROUBLE = Q(failure__isnull=False)  # given up, or waiting for another attempt
