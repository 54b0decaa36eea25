from datetime import time

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.jobs.failures import failure_message
from geolims.lab.history_rules import HistoryRules
from geolims.lab.models import Language, Revised
from geolims.reports.models import Report
from geolims.samples.models import Project

from ..addresses import split_addresses, validate_addresses
from .outbox import Mail


class Schedule(Revised):
    """What to mail to whom, and when."""

    class Frequency(models.TextChoices):
        DAILY = "daily", _("Every day")
        WEEKLY = "weekly", _("Every week")
        MONTHLY = "monthly", _("Every month")
        ON_ISSUE = "on_issue", _("When a protocol is issued")

    name = models.CharField(
        pgettext_lazy("schedule", "name"), max_length=150, help_text=_("Recipients see it as the subject.")
    )
    project = models.ForeignKey(
        Project, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("project")
    )
    recipients = models.TextField(
        _("recipients"),
        validators=[validate_addresses],
        help_text=_("One address a line. Each gets a mail of their own and does not see the others."),
    )
    language = models.CharField(_("language"), max_length=2, choices=Language, default=Language.RUSSIAN)
    contents = models.JSONField(_("what to send"), default=list)
    sends_empty = models.BooleanField(_("write even when there is nothing to send"), default=False)

    frequency = models.CharField(_("how often"), max_length=10, choices=Frequency, default=Frequency.WEEKLY)
    local_time = models.TimeField(_("time of day"), default=time(8), help_text=_("By the laboratory's clock."))
    weekday = models.PositiveSmallIntegerField(_("day of the week"), choices=WEEKDAYS, default=0)
    day = models.PositiveSmallIntegerField(
        _("day of the month"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(31)],
        help_text=_("In a shorter month, its last day."),
    )
    is_active = models.BooleanField(pgettext_lazy("schedule", "switched on"), default=True)

    # Protocols that were issued before this are not mailed.
    started_at = models.DateTimeField(editable=False)
    # Its last run or change of timing. The next run is worked out from this, so it follows the lab's time zone.
    settled_at = models.DateTimeField(editable=False)
    runs = models.PositiveIntegerField(default=0, editable=False)
    # Failures before this do not count towards a pause.
    resumed_at = models.DateTimeField(editable=False)
    # How many times in a row its mail could not be written.
    setbacks = models.PositiveSmallIntegerField(default=0, editable=False)
    retry_at = models.DateTimeField(null=True, editable=False)
    paused_at = models.DateTimeField(null=True, editable=False)
    failure = models.JSONField(null=True, editable=False)

    history_rules = HistoryRules(
        ignored={"started_at", "settled_at", "resumed_at", "runs", "setbacks", "retry_at"},
        labels={"paused_at": _("paused at"), "failure": pgettext_lazy("history", "failure")},
    )

    class Meta:
        verbose_name = _("report schedule")
        verbose_name_plural = _("report schedules")
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def addresses(self) -> list[str]:
        return split_addresses(self.recipients)

    @property
    def cause(self) -> str:
        return failure_message(self.failure)


class SentProtocol(models.Model):
    """A record that a schedule has mailed a protocol.

    With a row for each rather than the time of the last mail, a protocol that is committed late is still sent, and
    none is sent twice.
    """

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="sent_protocols")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    mail = models.ForeignKey(Mail, models.PROTECT, related_name="+")

    history_rules = HistoryRules(
        title=_("mailed protocol"), labels={"report": _("report"), "mail": pgettext_lazy("history", "mail")}
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["schedule", "report"], name="protocol_is_sent_once")]

    def __str__(self) -> str:
        return f"{self.schedule}: {self.report}"
