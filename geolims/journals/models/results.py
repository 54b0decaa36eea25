"""What was calculated from a journal, and how it was reviewed."""

import hashlib
import json
from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims import sdk
from geolims.lab.history_rules import HistoryRules
from geolims.registry.models import MethodVersion

from .journal import Journal


class Result(models.Model):
    """A calculation with all that it was made from. Rewritten while its journal is open, never once frozen."""

    journal = models.ForeignKey(Journal, models.CASCADE, related_name="results", verbose_name=_("journal"))
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    header = models.JSONField()
    # Readings are append-only, so the last one's id fixes them all.
    last_reading_id = models.PositiveBigIntegerField(default=0)
    # What filled the journal's blanks: the sample's properties, the lab's settings, and equipment with its calibration.
    from_sample = models.JSONField(default=dict)
    from_lab = models.JSONField(default=dict)
    equipment = models.JSONField(default=list)
    output = models.JSONField()
    error_count = models.PositiveIntegerField(_("errors"), default=0)
    warning_count = models.PositiveIntegerField(_("departures"), default=0)
    is_frozen = models.BooleanField(_("frozen"), default=False)
    calculated_at = models.DateTimeField(_("calculated at"))
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("approved by")
    )
    approved_at = models.DateTimeField(_("approved at"), null=True)
    reasons = models.JSONField(_("reasons for departures"), default=dict)  # by finding code
    retracted_at = models.DateTimeField(_("retracted at"), null=True)
    retraction_reason = models.TextField(_("reason for retracting"), blank=True)

    # A draft is rewritten with every reading, so a result enters the history when it is frozen.
    history_rules = HistoryRules(
        only=models.Q(is_frozen=True),
        ignored={"last_reading_id"},
        hidden={"header", "from_sample", "from_lab", "equipment", "output"},
        reason="retraction_reason",
    )

    class Meta:
        verbose_name = _("result")
        verbose_name_plural = _("results")
        constraints = [
            models.CheckConstraint(
                condition=Q(approved_at=None) | Q(is_frozen=True, error_count=0, approved_by__isnull=False),
                name="approved_result_is_frozen_and_sound",
            ),
            models.CheckConstraint(
                condition=Q(retracted_at=None) | (Q(approved_at__isnull=False) & ~Q(retraction_reason="")),
                name="retraction_has_a_reason",
            ),
        ]

    def __str__(self) -> str:
        return str(self.method)

    @cached_property
    def calculated(self) -> sdk.Result:
        return sdk.Result.load(self.output)

    @property
    def is_standing(self) -> bool:
        """Whether the result is approved, and not retracted since. Only such a result may be issued."""
        return self.approved_at is not None and not self.is_retracted

    @property
    def is_retracted(self) -> bool:
        return self.retracted_at is not None

    @property
    def digest(self) -> str:
        """A hash that tells whether this is still the result that a person saw.

        It changes with any input, any output and the method's version, but not with a recalculation to the same.
        """
        supplied = [self.from_sample, self.from_lab, self.equipment]
        content = [self.journal_id, self.method_id, self.header, self.last_reading_id, supplied, self.output]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class ReviewStep(models.Model):
    """One action in a journal's review, with who did it and why. Steps are append-only."""

    class Action(models.TextChoices):
        SUBMIT = "submit", pgettext_lazy("review", "Submit for approval")
        WITHDRAW = "withdraw", pgettext_lazy("review", "Withdraw from review")
        RETURN = "return", pgettext_lazy("review", "Return for correction")
        APPROVE = "approve", pgettext_lazy("review", "Approve")
        RETEST = "retest", pgettext_lazy("review", "Retest")
        RETRACT = "retract", pgettext_lazy("review", "Retract the result")
        REOPEN = "reopen", pgettext_lazy("review", "Reopen for correction")
        CANCEL = "cancel", pgettext_lazy("review", "Cancel the journal")
        RESTORE = "restore", pgettext_lazy("review", "Restore")

    journal = models.ForeignKey(Journal, models.PROTECT, related_name="steps", verbose_name=_("journal"))
    action = models.CharField(_("action"), max_length=12, choices=Action)
    comment = models.TextField(_("reason"), blank=True)
    # The frozen result that was approved, retested or retracted.
    result = models.ForeignKey(Result, models.PROTECT, null=True, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("author"))
    at = models.DateTimeField(_("recorded at"))

    history_rules = HistoryRules(title=_("step of review"), ignored={"result", "at"}, reason="comment")

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.get_action_display()
