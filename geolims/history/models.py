from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.lab.history_rules import HistoryRules

from .context import Channel


class Change(models.Model):
    """One record added, changed or deleted. It has no foreign key, so that it outlives all that it names."""

    class Action(models.TextChoices):
        ADDED = "added", pgettext_lazy("history", "Added")
        CHANGED = "changed", pgettext_lazy("history", "Changed")
        DELETED = "deleted", pgettext_lazy("history", "Deleted")

    at = models.DateTimeField(pgettext_lazy("history", "when"), db_index=True)
    action = models.CharField(pgettext_lazy("history", "action"), max_length=7, choices=Action)
    model = models.CharField(_("kind of record"), max_length=100)
    key = models.CharField(max_length=64)
    title = models.CharField(pgettext_lazy("history", "record"), max_length=300)
    search_text = models.TextField()
    # The record whose page shows this entry, as "samples.sample:7": its parent, or else itself.
    owner = models.CharField(max_length=165, db_index=True)
    # By field name. A change has only the fields that differ; a link is {"key": ..., "title": ...}.
    before = models.JSONField(null=True)
    after = models.JSONField(null=True)
    user_key = models.CharField(max_length=64, blank=True)
    user_name = models.CharField(pgettext_lazy("history", "who"), max_length=300, blank=True)
    channel = models.CharField(pgettext_lazy("history", "way"), max_length=10, choices=Channel)
    reason = models.TextField(_("reason"), blank=True)

    history_rules = HistoryRules(untracked="the history itself")

    class Meta:
        verbose_name = pgettext_lazy("history", "change")
        verbose_name_plural = pgettext_lazy("history", "history of changes")
        default_permissions = ("view",)
        indexes = [models.Index(fields=["model", "key"]), models.Index(fields=["user_key", "id"])]

    def __str__(self) -> str:
        return f"{self.get_action_display()}: {self.title}"
