"""What was observed, and the requests that recorded it."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from geolims.lab.history_rules import HistoryRules

from .journal import Journal


class ReadingQuerySet(models.QuerySet["Reading"]):
    def standing(self, up_to: int | None = None) -> "ReadingQuerySet":
        """Return the readings that are neither corrected nor struck out, in the order first entered.

        With `up_to`, return those that were so when the reading with that id was the last.
        """
        if up_to is None:
            rows = self.filter(superseded_by=None)
        else:
            rows = self.filter(Q(superseded_by=None) | Q(superseded_by__gt=up_to), id__lte=up_to)
        return rows.filter(is_struck_out=False).order_by("position")


class Reading(models.Model):
    """One version of a row of observations.

    Readings are append-only: a correction is a new row that supersedes the old one, and so is striking one out.
    """

    journal = models.ForeignKey(Journal, models.PROTECT, related_name="readings", verbose_name=_("journal"))
    table = models.CharField(_("table"), max_length=60)
    position = models.PositiveIntegerField(editable=False)  # its place in the journal, which a correction inherits
    cells = models.JSONField(_("values"))
    observed_at = models.DateTimeField(_("observed at"))
    recorded_at = models.DateTimeField(_("recorded at"))
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("author")
    )
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="superseded_by", verbose_name=_("corrects")
    )
    is_struck_out = models.BooleanField(_("struck out"), default=False)
    reason = models.CharField(_("reason"), max_length=500, blank=True)

    objects = ReadingQuerySet.as_manager()

    history_rules = HistoryRules(untracked="append-only, and shown from its own table")

    class Meta:
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        indexes = [models.Index(fields=["journal", "position"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(is_struck_out=False) | (Q(supersedes__isnull=False) & ~Q(reason="")),
                name="striking_out_has_a_reason",
            )
        ]

    def __str__(self) -> str:
        return f"{self.table} {self.position}"


class Submission(models.Model):
    """A request that has been carried out, so that its retry or a double click adds nothing."""

    journal = models.ForeignKey(Journal, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    digest = models.CharField(max_length=64)
    # What `save_changes` answered, for a repeat to answer the same. Empty for a bench action and in data of 0.1.0.
    reading_ids = models.JSONField(default=list)

    history_rules = HistoryRules(untracked="a guard against repeated requests")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["journal", "key"], name="one_submission_a_key")]

    def __str__(self) -> str:
        return self.key
