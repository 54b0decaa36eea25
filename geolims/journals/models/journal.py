"""A journal: one test of one sample."""

from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.lab.history_rules import HistoryRules
from geolims.lab.language import localised
from geolims.lab.models import Revised
from geolims.samples.models import Sample


class Journal(Revised):
    """One test of one sample. `header` holds its fields and set-up tables; its observations are `Reading` rows."""

    class Status(models.TextChoices):
        IN_PROGRESS = "in_progress", _("In progress")
        SUBMITTED = "submitted", pgettext_lazy("journal", "Submitted")
        RETURNED = "returned", pgettext_lazy("journal", "Returned")
        APPROVED = "approved", _("Approved")
        RETRACTED = "retracted", pgettext_lazy("journal", "Retracted")
        CANCELLED = "cancelled", pgettext_lazy("journal", "Cancelled")

    EDITABLE = (Status.IN_PROGRESS, Status.RETURNED)
    OPEN = (*EDITABLE, Status.SUBMITTED)  # the result still follows the sample, the register and the plugin
    VOID = (Status.RETRACTED, Status.CANCELLED)  # gives the sample nothing

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="journals", verbose_name=_("sample"))
    method_id = models.CharField(_("method"), max_length=60, db_index=True)
    shape = models.PositiveSmallIntegerField(default=1, editable=False)
    header = models.JSONField(_("header"), default=dict, editable=False)
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.IN_PROGRESS, db_index=True)
    result = models.OneToOneField("Result", models.SET_NULL, null=True, editable=False, related_name="+")
    is_stale = models.BooleanField(_("inputs changed after approval"), default=False, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("started by")
    )
    created_at = models.DateTimeField(_("created at"))
    updated_at = models.DateTimeField(_("last entry"))
    assignee = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("assignee")
    )
    due_on = models.DateField(_("due date"), null=True, blank=True)
    submitted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    entered_by = models.ManyToManyField(settings.AUTH_USER_MODEL, editable=False, related_name="+")
    retest_of = models.ForeignKey(
        "self", models.PROTECT, null=True, editable=False, related_name="retests", verbose_name=_("retest of")
    )

    history_rules = HistoryRules(
        ignored={"result", "updated_at", "entered_by"},
        labels={"shape": _("edition of the journal's form"), "submitted_by": pgettext_lazy("history", "submitted by")},
    )

    class Meta:
        verbose_name = _("journal")
        verbose_name_plural = _("journals")
        ordering = ["-id"]
        indexes = [models.Index(fields=["assignee", "status"]), models.Index(fields=["status", "due_on"])]
        permissions = [
            ("submit_journal", "Can submit journal"),
            ("approve_journal", "Can approve journal"),
            ("retract_journal", "Can retract journal"),
            ("order_tests", "Can order tests"),
        ]

    def __str__(self) -> str:
        return f"{self.sample} · {localised(self.result.method.title) if self.result else self.method_id}"

    @property
    def is_editable(self) -> bool:
        return self.status in self.EDITABLE

    @property
    def linked_equipment(self) -> list[dict[str, Any]]:
        """The items that the journal's numbers stood for when it was last calculated."""
        return self.result.equipment if self.result else []

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN
