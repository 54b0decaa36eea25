from datetime import date, datetime, time
from zoneinfo import ZoneInfo, available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from .days import validate_days
from .history_rules import HistoryRules
from .number_formats import PROTOCOL_FORMAT, SAMPLE_FORMAT, validate_number_format


class Language(models.TextChoices):
    RUSSIAN = "ru", "Русский"
    ENGLISH = "en", "English"


class Revised(models.Model):
    """A record with a revision number.

    An edit must name the revision that it started from, so that a stale tab overwrites nothing.
    """

    revision = models.PositiveIntegerField(_("revision"), default=1, editable=False)

    class Meta:
        abstract = True


def default_time_zone() -> str:
    return settings.TIME_ZONE


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError(_("There is no such time zone. Write it as Europe/Minsk."))


class Laboratory(Revised):
    """The lab's details, working calendar and rules. The table has one row."""

    name = models.CharField(_("name"), max_length=300)
    name_en = models.CharField(_("name in English"), max_length=300, blank=True)
    address = models.CharField(_("address"), max_length=300, blank=True)
    contacts = models.CharField(_("contacts"), max_length=300, blank=True)
    accreditation = models.CharField(
        _("accreditation"), max_length=300, blank=True, help_text=_("The certificate's number and term, as printed.")
    )
    logo = models.BinaryField(_("logo"), blank=True, default=b"")
    language = models.CharField(_("language of reports"), max_length=2, choices=Language, default=Language.RUSSIAN)
    time_zone = models.CharField(
        _("time zone"), max_length=60, default=default_time_zone, validators=[validate_time_zone]
    )
    opens_at = models.TimeField(_("work begins"), default=time(9))
    closes_at = models.TimeField(_("work ends"), default=time(18))
    weekdays = models.CharField(_("working days"), max_length=7, default="01234")  # Monday is 0
    holidays = models.TextField(
        _("holidays"),
        blank=True,
        max_length=20_000,
        validators=[validate_days],
        help_text=_("Dates or ranges, with a name if you like. A date with no year repeats every year: 01.01–02.01."),
    )
    extra_days = models.TextField(
        _("transferred working days"),
        blank=True,
        max_length=20_000,
        validators=[validate_days],
        help_text=_("Days off that are worked, with their year: 25.04.2026."),
    )
    remind_after_min = models.PositiveIntegerField(
        _("remind after, min"),
        default=15,
        validators=[MaxValueValidator(10_000)],
        help_text=_("Working minutes after an action falls due, until the person responsible gets a mail."),
    )
    escalate_after_min = models.PositiveIntegerField(
        _("tell the manager after, min"),
        default=120,
        validators=[MaxValueValidator(10_000)],
        help_text=_("Working minutes after an action becomes overdue."),
    )
    calibration_notice_days = models.PositiveSmallIntegerField(
        _("notice of calibrations, days"),
        default=30,
        validators=[MaxValueValidator(365)],
        help_text=_("How long before a calibration expires the manager is told."),
    )
    needs_second_person = models.BooleanField(
        _("a second person approves"),
        default=True,
        help_text=_("Nobody approves a journal that they filled in or submitted. Switch it off in a one-person lab."),
    )
    sample_number_format = models.CharField(
        _("format of lab numbers"), max_length=30, default=SAMPLE_FORMAT, validators=[validate_number_format]
    )
    protocol_number_format = models.CharField(
        _("format of protocol numbers"), max_length=30, default=PROTOCOL_FORMAT, validators=[validate_number_format]
    )

    class Meta:
        verbose_name = _("laboratory details")
        verbose_name_plural = _("laboratory details")
        constraints = [
            models.CheckConstraint(condition=models.Q(id=1), name="one_laboratory"),
            models.CheckConstraint(
                condition=models.Q(closes_at__gt=models.F("opens_at")),
                name="work_ends_after_it_begins",
                violation_error_message=_("A working day must end after it begins."),
            ),
            models.CheckConstraint(condition=~models.Q(weekdays=""), name="some_day_is_worked"),
        ]

    def __str__(self) -> str:
        return self.name or str(_("Laboratory"))

    @classmethod
    def current(cls) -> "Laboratory":
        """Return the lab's row, or an unsaved one with the defaults."""
        try:
            return cls.objects.get(pk=1)  # on every request; `first()` would compile an ordering, which is slow
        except cls.DoesNotExist:
            return cls(pk=1)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def date_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()


class Counter(models.Model):
    """The last number given out in a series, such as one year's lab numbers."""

    series = models.CharField(max_length=60, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)
    # No number below it is given out. The manager sets it to continue a paper register.
    start = models.PositiveBigIntegerField(default=0, db_default=0)

    history_rules = HistoryRules(untracked="the numbers are recorded where they are given")

    def __str__(self) -> str:
        return f"{self.series}: {self.last}"
