"""A running guided test: its specimens, and what is due for each."""

from datetime import datetime
from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims import sdk
from geolims.equipment.models import Apparatus
from geolims.lab.history_rules import HistoryRules
from geolims.lab.language import localised

from ..bench.stored import load_action
from .journal import Journal


class GuidedTest(models.Model):
    """A journal whose method says what the bench does next. Its specimens and actions exist only while it runs."""

    class Status(models.TextChoices):
        RUNNING = "running", pgettext_lazy("guided test", "Running")
        FINISHED = "finished", pgettext_lazy("guided test", "Finished")
        STOPPED = "stopped", pgettext_lazy("guided test", "Stopped")

    journal = models.OneToOneField(Journal, models.CASCADE, related_name="guided_test")
    responsible = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING, db_index=True)
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)
    stopped_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    stored_problem = models.JSONField(null=True)

    history_rules = HistoryRules(
        title=_("guided test"),
        ignored={"stored_problem"},
        labels={
            "journal": _("journal"),
            "responsible": pgettext_lazy("history", "responsible"),
            "status": _("status"),
            "started_at": pgettext_lazy("history", "started at"),
            "ended_at": _("finished at"),
            "stopped_by": pgettext_lazy("history", "stopped by"),
        },
    )

    def __str__(self) -> str:
        return str(self.journal)

    @property
    def is_running(self) -> bool:
        return self.status == self.Status.RUNNING

    @property
    def problem(self) -> str:
        """Why the method cannot say what is next. The specimens then keep their apparatus, and have no actions."""
        return _localised_problem(self.stored_problem)


class RunningSpecimen(models.Model):
    """A specimen of a running guided test.

    `occupies` is false while it is out of its apparatus, as in a desiccator, or cannot go in (see `problem`).
    """

    test = models.ForeignKey(GuidedTest, models.CASCADE, related_name="specimens")
    name = models.TextField()
    apparatus = models.ForeignKey(Apparatus, models.PROTECT, null=True, related_name="running_specimens")
    occupies = models.BooleanField(default=False)
    stored_problem = models.JSONField(null=True)

    history_rules = HistoryRules(untracked="worked out from the journal")

    class Meta:
        verbose_name = _("running specimen")
        verbose_name_plural = _("running specimens")
        constraints = [
            models.UniqueConstraint(fields=["test", "name"], name="one_name_in_a_test"),
            models.UniqueConstraint(fields=["apparatus"], condition=Q(occupies=True), name="one_specimen_an_apparatus"),
            models.CheckConstraint(condition=Q(occupies=False) | Q(apparatus__isnull=False), name="occupies_something"),
        ]

    def __str__(self) -> str:
        return f"{self.test.journal.sample} / {self.name}"

    @property
    def problem(self) -> str:
        """Why it cannot go into the apparatus that its journal names."""
        return _localised_problem(self.stored_problem)


class DueAction(models.Model):
    """One of the method's `next_actions`, stored whole. A row keeps its id until the action is done."""

    specimen = models.ForeignKey(RunningSpecimen, models.CASCADE, related_name="actions")
    key = models.CharField(max_length=100)
    position = models.PositiveSmallIntegerField()  # in the method's order
    due_at = models.DateTimeField(db_index=True)
    overdue_at = models.DateTimeField()
    optional = models.BooleanField()
    stored = models.JSONField()

    history_rules = HistoryRules(untracked="worked out from the journal")

    class Meta:
        ordering = ["optional", "due_at", "position"]
        constraints = [models.UniqueConstraint(fields=["specimen", "key"], name="one_action_a_key")]

    def __str__(self) -> str:
        return localised(self.action.title)

    @cached_property
    def action(self) -> sdk.Action:
        """The action as the method gave it. Reading it needs no plugin."""
        return load_action(self.stored)

    def is_due(self, now: datetime) -> bool:
        return not self.optional and self.due_at <= now

    def is_overdue(self, now: datetime) -> bool:
        return not self.optional and self.overdue_at < now


def _localised_problem(stored: dict[str, str] | None) -> str:
    return localised(sdk.Text.load(stored)) if stored else ""
